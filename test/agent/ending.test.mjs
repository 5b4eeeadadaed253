import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { cleanEnv, Project } from '../support/project.mjs';

const posix = { skip: process.platform === 'win32' && 'Windows cannot send these signals', timeout: 120_000 };

// Each call throws its number, which is how `list` tells the recordings apart.
const prelude = `
  function step(n) { if (n === undefined) return new Promise(() => {}); throw new Error(n); }
  const call = (...all) => { for (const n of all) try { step(n); } catch {} };
  const say = (text) => require('node:fs').writeSync(1, text + '\\n');
  const stayAlive = () => setInterval(() => {}, 1000);
  const { Worker, isMainThread, parentPort } = require('node:worker_threads');
`;

/** Sends `signal` once the app has said "ready". */
async function run(project, args, signal) {
  const child = spawn(process.execPath, args, { cwd: project.root, env: cleanEnv, timeout: 60_000, killSignal: 9 });
  let stdout = '';
  child.stderr.resume();
  child.stdout.on('data', (chunk) => {
    stdout += chunk;
    if (String(chunk).includes('ready')) child.kill(signal);
  });
  const [status, killedBy] = await once(child, 'close');
  return { stdout, exit: killedBy ?? status };
}

/** Checks that the app ends alike with and without the agent, and gives what was recorded. */
async function recorded(code, exit, { rule = { history: -2 }, signal } = {}) {
  const project = new Project({
    'seam.config.json': { rules: [{ method: 'app.cjs::step', ...rule }] },
    'app.cjs': prelude + code,
  });
  const bare = await run(project, ['app.cjs'], signal);
  assert.equal(bare.exit, exit);
  assert.deepEqual(await run(project, ['--require', 'seam-agent', 'app.cjs'], signal), bare);
  return (await project.json(['list'])).json.map(({ error, outcome }) => error?.message ?? outcome).join();
}

for (const [how, code, exit] of [
  ['runs out of work', '', 0],
  ['calls process.exit', 'process.exit(3);', 3],
  ['throws', `throw new Error('fatal');`, 1],
  ['leaves a rejection unhandled', `Promise.reject(new Error('fatal'));`, 1],
  ['throws in its handler', `process.on('uncaughtException', () => { throw 1; }); throw 0;`, 7],
  ['exits within an exit listener', `process.on('exit', () => process.exit(4));`, 4],
  ['removes all exit listeners', `process.removeAllListeners('exit');`, 0],
]) {
  test(`the window is written when the app ${how}`, async () => {
    assert.equal(await recorded(`call(1, 2, 3); ${code}`, exit), '2,3');
  });
}

test("calls in the app's exit listeners count", async () => {
  const code = `call(1, 2); process.on('exit', () => call(3)); process.exit();`;
  assert.equal(await recorded(code, 0), '2,3');
  assert.equal(await recorded(code, 0, { rule: {} }), '1,2,3');
});

test('a call under way is written as unfinished only where it would be kept', async () => {
  assert.equal(await recorded('call(1, 2); step(); process.exit();', 0), '1,2,unfinished');
  assert.equal(await recorded('step(); process.exit();', 0, { rule: { exception: '*' } }), '');
});

test('the agent adds no signal listener and causes no further beforeExit', async () => {
  const code = `call(1); process.on('beforeExit', () => { call(2); say(process.listenerCount('SIGINT')); });`;
  assert.equal(await recorded(code, 0), '1,2');
});

for (const signal of ['SIGINT', 'SIGTERM']) {
  test(`${signal} writes the window and still kills`, posix, async () => {
    assert.equal(await recorded(`call(1, 2, 3); stayAlive(); say('ready');`, signal, { signal }), '2,3');
  });
}

const signal = 'SIGTERM';

test('a signal writes the calls that are waiting or under way', posix, async () => {
  const code = `call(1); step(); stayAlive(); setImmediate(say, 'ready');`;
  assert.equal(await recorded(code, signal, { rule: {}, signal }), '1,unfinished');
});

test('a process that signals itself dies within that call', posix, async () => {
  assert.equal(await recorded(`call(1, 2, 3); process.kill(process.pid); say('too late');`, signal), '2,3');
});

test('a graceful shutdown runs to its end, and its calls count', posix, async () => {
  const code = `call(1, 2); const timer = stayAlive();
    process.once('SIGTERM', () => setTimeout(() => { call(3); clearInterval(timer); }, 10)); say('ready');`;
  assert.equal(await recorded(code, 0, { signal }), '2,3');
});

test('a listener that kills only if it is alone finds that it is', posix, async () => {
  const code = `call(1, 2); stayAlive();
    process.on('SIGTERM', function last() {
      if (process.listeners('SIGTERM').length !== 1) process.exit(9);
      process.off('SIGTERM', last);
      call(3);
      process.kill(process.pid, 'SIGTERM');
    });
    say('ready');`;
  assert.equal(await recorded(code, signal, { signal }), '2,3');
});

test('the window is still written after the app has removed its listener', posix, async () => {
  const code = `call(1); stayAlive();
    setImmediate(() => { process.on('SIGTERM', say).removeAllListeners('SIGTERM'); say('ready'); });`;
  assert.equal(await recorded(code, signal, { signal }), '1');
});

test('emitting an event with the name of a signal kills nothing', async () => {
  assert.equal(await recorded(`call(1); say(process.emit('SIGINT')); call(2);`, 0), '1,2');
});

test('a signal stops a busy loop while there is nothing to write', posix, async () => {
  const code = `call(1); setImmediate(() => { say('ready'); for (;;); });`;
  assert.equal(await recorded(code, signal, { rule: { history: -2, exception: 'E_OTHER' }, signal }), '');
});

test('a signal stops a script that never yields, whose later calls have written what was kept', posix, async () => {
  const code = `call(1); const until = Date.now() + 700; while (Date.now() < until); call(2); say('ready'); for (;;);`;
  assert.equal(await recorded(code, signal, { rule: { history: 1 }, signal }), '1');
});

const block = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);';

for (const [kind, code] of Object.entries({
  'a script that never yields': `call(1); ${block} call(2); say('ready'); for (;;);`,
  'a loop that begins later': `call(1); setTimeout(() => { ${block} call(2); say('ready'); for (;;); });`,
})) {
  test(`a signal stops ${kind}, at the cost of its window`, posix, async () => {
    assert.equal(await recorded(code, signal, { signal }), '');
  });
}

test('a signal that came early in a long stretch of code is not lost', posix, async () => {
  const send = `require('node:child_process').spawnSync('sh', ['-c', 'kill ' + process.pid]);`;
  assert.equal(await recorded(`call(1); ${send} ${block} call(2); stayAlive();`, signal), '1,2');
});

test('a listener that the app adds in a long stretch of code gets its signal', posix, async () => {
  const code = `call(1); ${block} call(2); process.on('SIGTERM', () => process.exit(6)); stayAlive(); say('ready');`;
  assert.equal(await recorded(code, 6, { signal }), '1,2');
});

test('a signal writes a call that hangs, where the rule asks for slow ones', posix, async () => {
  const code = `step(); stayAlive(); setTimeout(say, 20, 'ready');`;
  assert.equal(await recorded(code, signal, { rule: { slowerThanMs: 5 }, signal }), 'unfinished');
});

const inWorker = (onMessage) => `
  if (isMainThread) { const worker = new Worker(__filename).on('message', () => ${onMessage}); }
  else { call(1, 2, 3); stayAlive(); parentPort.postMessage('done'); }`;

test("a worker's window is written when the main thread exits", async () => {
  assert.equal(await recorded(inWorker('process.exit(5)'), 5), '2,3');
});

test("a worker's window is written on a signal", posix, async () => {
  assert.equal(await recorded(inWorker(`setImmediate(() => setImmediate(say, 'ready'))`), signal, { signal }), '2,3');
});

test('a worker that is terminated has written what it kept', async () => {
  assert.equal(await recorded(inWorker('worker.terminate()'), 0, { rule: {} }), '1,2,3');
});
