import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { replayNodeOptions } from '../../dist/replay/process/environment.js';
import { Client } from '../debugger/client.mjs';
import { Project } from '../support/project.mjs';
import { recorded } from './recorded.mjs';
import { RunningCommand } from './running.mjs';

const source = `async function double(n) {
  // edit
  return n * 2;
}`;
const posixOnly = { skip: process.platform === 'win32', timeout: 120_000 };

/** The second of three recordings runs the statement. */
async function brokenBy(statement) {
  const project = await recorded(source, 'double', [[1], [2], [3]]);
  project.edit('src/lib.js', '// edit', `if (n === 2) ${statement}`);
  return project;
}

async function secondDifference(project, args, options) {
  const { json, exit } = await project.json(['replay', '--all', ...args], options);
  assert.deepEqual(
    json.map(({ status, outcome }) => `${status} ${outcome}`),
    ['same returned', 'different unfinished', 'same returned'],
  );
  assert.equal(exit, 1);
  return json[1].differences[0];
}

function childrenOf(pid) {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' }).trim().split('\n');
  return rows
    .map((row) => row.trim().split(/\s+/).map(Number))
    .filter((row) => row[1] === pid)
    .map((row) => row[0]);
}

function isRunning(pid) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).includes('Z');
  } catch {
    return false;
  }
}

for (const loop of ['for (;;) n++;', 'for (;;) await null;']) {
  test(`"${loop}" is stopped and placed, and the next recording replays`, async () => {
    const { kind, where } = await secondDifference(await brokenBy(loop), ['--timeout', '2000']);
    assert.equal(kind, 'timeout');
    assert.deepEqual([where.file, where.line, where.text.trim()], ['src/lib.js', 2, `if (n === 2) ${loop}`]);
  });
}

test('running out of memory is reported, and the next recording replays', async () => {
  const project = await brokenBy('for (const all = []; ; ) all.push(new Array(100000).fill(n));');
  const env = { NODE_OPTIONS: '--max-old-space-size=64' };
  const { kind, message, where } = await secondDifference(project, ['--timeout', '0'], { env });
  assert.deepEqual([kind, message, where.line], ['exit', 'The code ran out of memory.', 1]);
});

test('the REPL lives on after an endless loop, within the default time', async () => {
  const project = await brokenBy('for (;;);');
  const { stdout, exit } = await project.cli(['replay'], { input: '-rs 2\n-rs 3\n' });
  assert.match(stdout, /#2 .* different\n.*still running after.*#3 \S+ {2}same\n {2}returned 6\n/s);
  assert.equal(exit, 0);
});

test('a replaying process that is killed is reported and replaced', posixOnly, async (t) => {
  const project = await brokenBy("{ console.log('looping'); for (;;); }");
  const command = new RunningCommand(t, project, ['replay', '--all', '--timeout', '0']);
  await command.until('stdout', /looping/);
  process.kill(childrenOf(command.child.pid)[0], 'SIGKILL');
  assert.equal(await command.exit, 1);
  assert.match(command.stdout, /ended with SIGKILL.*3 recordings: 2 same, 1 different/s);
});

/** Unchanged code that computes for as long as its argument says, and then fails. */
const computing = `function compute(rounds) {
  console.log('computing');
  let sum = 0;
  for (let i = 0; i < rounds; i++) sum = (sum + i) % 7;
  throw new RangeError('too much');
}`;

test('unchanged code that runs out of time is incomplete, and whether it fails is unknown', async () => {
  const project = await recorded(computing, 'compute', [[3e8]]);
  const { json } = await project.json(['replay', '1', '--timeout', '20']);
  assert.deepEqual([json.status, json.failure, json.differences[0].kind], ['incomplete', 'unknown', 'timeout']);
  assert.deepEqual([json.cause.name, json.cause.file, json.cause.line], ['RangeError', 'src/lib.js', 5]);
  assert.equal(json.differences[0].where.file, 'src/lib.js');
});

test('unchanged code whose process is killed is incomplete, at the head of the function', posixOnly, async (t) => {
  const project = await recorded('function one() {\n  return 1;\n}', 'one', [[]]);
  const command = new RunningCommand(t, project, ['replay', '1', '--inspect-brk=0', '--json']);
  await (await Client.attach(await command.debuggerUrl())).run();
  process.kill(childrenOf(command.child.pid)[0], 'SIGKILL');
  await command.exit;
  const { status, differences } = JSON.parse(command.stdout);
  assert.deepEqual([status, differences[0].kind, differences[0].where.line], ['incomplete', 'exit', 1]);
});

test('the time in which the replaying process gets no processor does not count', posixOnly, async (t) => {
  const project = await recorded(computing, 'compute', [[3e7]]);
  const command = new RunningCommand(t, project, ['replay', '1', '--timeout', '2000']);
  await command.until('stdout', /computing/);
  const [pid] = childrenOf(command.child.pid);
  if (pid) process.kill(pid, 'SIGSTOP');
  await sleep(3000);
  if (pid && isRunning(pid)) process.kill(pid, 'SIGCONT');
  assert.equal(await command.exit, 0, command.stdout);
});

test('the time in which a live package loads does not count', async () => {
  const project = new Project({
    'seam.config.json': { livePackages: ['slow'], rules: [{ method: 'app.js::twice' }] },
    'node_modules/slow/index.js':
      'for (const end = Date.now() + 2500; Date.now() < end; );\nexports.double = (n) => n * 2;',
    'app.js': "const { double } = require('slow');\nfunction twice(n) {\n  return double(n);\n}\ntwice(2);",
  });
  await project.record(['app.js']);
  const { json } = await project.json(['replay', '1', '--timeout', '1000']);
  assert.deepEqual([json.status, json.value], ['same', 4]);
});

test('a looping replay dies with the command', posixOnly, async (t) => {
  const project = await brokenBy("{ console.log('looping'); for (;;); }");
  const command = new RunningCommand(t, project, ['replay', '2', '--timeout', '0']);
  await command.until('stdout', /looping/);
  const [pid] = childrenOf(command.child.pid);
  t.after(() => isRunning(pid) && process.kill(pid, 'SIGKILL'));
  assert.ok(isRunning(pid));
  command.child.kill('SIGKILL');
  while (isRunning(pid)) await sleep(50, undefined, { signal: t.signal });
});

test('a preload in NODE_OPTIONS records nothing of a replay', async () => {
  const project = await recorded(source, 'double', [[1]]);
  const { json } = await project.json(['replay', '1'], { env: { NODE_OPTIONS: '--import seam-agent' } });
  assert.equal(json.status, 'same');
  assert.equal((await project.json(['list'])).json.length, 1);
});

test("only seam-agent's preload and the inspector's flags are taken out of NODE_OPTIONS", () => {
  const kept = '--require "/my app/.pnp.cjs" --import=seam-agent-extras --max-old-space-size=64';
  for (const dropped of [
    '--import seam-agent',
    '--require=seam-agent',
    '-r "C:\\\\my app\\\\node_modules\\\\seam-agent\\\\dist\\\\agent\\\\preload.js"',
    '--import=file:///app/node_modules/seam-agent/dist/agent/preload.js',
    '--inspect-brk=9230',
  ]) {
    assert.equal(replayNodeOptions(`${dropped} ${kept} ${dropped}`), kept);
  }
});
