import assert from 'node:assert/strict';
import { test } from 'node:test';
import { recorded } from '../process/recorded.mjs';
import { attached, recordedService } from './service.mjs';

const options = { timeout: 180_000 };
const project = await recordedService();
const unwatched = (await project.json(['replay', '1'])).json;

async function pausedAt(t, line) {
  const { command, client } = await attached(t, project, ['1', '--inspect=0', '--json']);
  await client.send('Debugger.setBreakpointByUrl', { urlRegex: 'app\\.js$', lineNumber: line - 1 });
  const pause = await client.run();
  assert.equal(pause.line, line);
  return { command, client, pause };
}

async function assertUnchanged(command) {
  assert.equal(await command.exit, 0, command.stdout);
  assert.deepEqual(JSON.parse(command.stdout), unwatched);
}

test('expanding every scope at every line shows no Proxy and no engine, and changes nothing', options, async (t) => {
  const { command, client } = await attached(t, project, ['1', '--inspect-brk=0', '--json']);
  const [names, lines] = [new Set(), new Set()];
  async function open(object, depth) {
    assert.doesNotMatch(JSON.stringify(object), /proxy|\$seam|seam-agent:/i);
    if (!object.objectId || depth === 0 || object.type === 'symbol') return;
    for (const [name, value] of Object.entries(await client.expand(object))) {
      names.add(name);
      if (value) await open(value, depth - 1);
    }
  }
  for (let pause = await client.run(); pause; pause = await client.go('stepInto')) {
    // A line has several steps.
    const frames = lines.has(pause.line) ? [] : pause.callFrames;
    lines.add(pause.line);
    for (const { scopeChain, this: self, location } of frames) {
      assert.match(client.scripts.get(location.scriptId).url, /app\.js$/);
      assert.ok(scopeChain.every(({ type }) => type !== 'with'));
      if (self.className !== 'global') await open(self, 1);
      for (const { type, object } of scopeChain) if (type !== 'global') await open(object, 2);
    }
  }
  for (const name of ['served', 'till', 'FEES', 'ok', '#total']) assert.ok(names.has(name), name);
  assert.ok(![...names].some((name) => name.startsWith('$seam')));
  await assertUnchanged(command);
});

test('a value is the recorded one, though the code reads it later, and any other says so', options, async (t) => {
  const { command, client, pause } = await pausedAt(t, 16);
  assert.deepEqual(await pause.evaluate('[res.ok, res.ok, prices.get(room), FEES.cleaning]'), [true, true, 7, 5]);
  assert.equal(await pause.show('res.redirected'), 'NotRecorded: fetch(…).redirected was not recorded');
  assert.match(await pause.show('res.text()'), /^NotRecorded: .*\.text/);
  assert.match(await pause.show("prices.get('room-8')"), /^NotRecorded: .*room-8/);
  assert.match(await pause.show("fetch('http://localhost/other')"), /^NotRecorded: fetch\(.*\) was not recorded/);
  assert.match(await pause.show('process.env.HOME'), /^NotRecorded: process/);
  assert.equal((await pause.show('res.json()')).className, 'Promise');
  await pause.show('res.ok', { throwOnSideEffect: true, timeout: 500 });
  assert.equal(await client.go('resume'), undefined);
  await assertUnchanged(command);
});

test('a handle shows as its class with what is known, and marks the rest', options, async (t) => {
  const { client, pause } = await pausedAt(t, 24);
  const req = await pause.show('req');
  assert.equal(req.description, 'IncomingMessage');
  const properties = await client.expand(req);
  assert.equal(properties.method.value, 'GET');
  assert.equal(properties['…'].description, '<the rest of this IncomingMessage was not recorded>');
  assert.equal((await pause.show('both')).preview.properties[0].value, 'IncomingMessage');
  assert.match((await pause.show('quote')).description, /^function quote\(/);
});

test('what an evaluated async function does after its first await changes nothing', options, async (t) => {
  const { command, client, pause } = await pausedAt(t, 16);
  await pause.show('(async () => { await null; await res.json(); res.redirected; })().catch(() => {})');
  assert.equal(await client.go('resume'), undefined);
  await assertUnchanged(command);
});

test('conditions and logpoints change nothing, and say what was not recorded', options, async (t) => {
  const { command, client } = await attached(t, project, ['1', '--inspect=0', '--json']);
  const conditions = { 16: 'res.redirected', 17: "console.log('ok', res.ok, res) // a logpoint", 18: 'res.ok' };
  for (const [line, condition] of Object.entries(conditions))
    await client.send('Debugger.setBreakpointByUrl', { urlRegex: 'app\\.js$', lineNumber: line - 1, condition });
  assert.equal((await client.run()).line, 18);
  assert.deepEqual(client.logged, [
    ['A breakpoint was passed over: fetch(…).redirected was not recorded'],
    ['ok', true, 'Response'],
  ]);
  assert.equal(await client.go('resume'), undefined);
  await assertUnchanged(command);
});

test('a variable that a look takes from its declaration is not fixed by that', options, async (t) => {
  const source = 'const LIMITS = { most: 3 };\nfunction cap(n) {\n  return n < 0 ? LIMITS.most : n;\n}';
  const other = await recorded(source, 'cap', [[1]]);
  const { command, client } = await attached(t, other, ['1', '--inspect-brk=0', '--json']);
  assert.equal(await (await client.run()).evaluate('LIMITS.most'), 3);
  await client.go('resume');
  assert.equal(await command.exit, 0);
  assert.deepEqual(JSON.parse(command.stdout).notes, []);
});

test("a failed call's handles show what they held at the failure", options, async (t) => {
  const source = `async function load() {
  const res = await fetch('data:text/plain,hello');
  const { headers } = res;
  return res.rows.length;
}`;
  const { command, client } = await attached(t, await recorded(source, 'load', [[]]), ['1', '--inspect-cause=0']);
  const pause = await client.run();
  assert.deepEqual(await pause.evaluate('[res.ok, res.status]'), [true, 200]);
  assert.equal((await client.expand(await pause.show('res'))).status.value, 200);
  const headers = await client.expand(await pause.show('res.headers'));
  assert.deepEqual(Object.keys(await client.expand(headers['[[Entries]]'])), ['content-type']);
  assert.deepEqual(await pause.evaluate("[headers.get('Content-Type'), headers.has('etag')]"), ['text/plain', false]);
  await client.go('resume');
  assert.equal(await command.exit, 0, command.stdout);
});

test('errors that a look causes, and its clock, leave the verdict on a fix as it is', options, async (t) => {
  const source = `function first(list) {
  return list[0].id;
}
async function describe(list) {
  return String(first(list));
}`;
  const other = await recorded(source, 'describe', [[[]]]);
  other.edit('src/lib.js', 'return String(', 'if (list.length === 0) return Date.now();\n  return String(');
  const expected = (await other.json(['replay', '1'])).json;
  assert.equal(expected.failure, 'gone');
  const { command, client } = await attached(t, other, ['1', '--inspect-brk=0', '--json']);
  const pause = await client.run();
  assert.equal(await pause.evaluate('Date.now()'), expected.value);
  await pause.show('(async () => first(list))()');
  await pause.show('(async () => { await null; first(list); })()');
  await client.go('resume');
  await command.exit;
  assert.deepEqual(JSON.parse(command.stdout), expected);
});
