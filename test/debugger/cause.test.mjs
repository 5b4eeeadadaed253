import assert from 'node:assert/strict';
import { test } from 'node:test';
import { recorded } from '../process/recorded.mjs';
import { Project } from '../support/project.mjs';
import { attached } from './service.mjs';

const options = { timeout: 180_000 };

/** Each fails on its line 3, when `i` is 2. */
const FAILURES = {
  "V8's own error, after harmless passes": `function run(rows) {
  let sum = 0;
  for (const [i, row] of rows.entries()) sum += row.fees.length;
}`,
  'a throw after equal ones that were caught': `function run() {
  for (let i = 0; ; i++) {
    try { throw new RangeError('busy'); } catch (error) { if (i === 2) throw error; }
  }
}`,
  "V8's own error after equal ones that were caught": `function run() {
  for (let i = 0; ; i++) {
    try { null.x; } catch (error) { if (i === 2) throw error; }
  }
}`,
  "an error of the user's own class": `function run() {
  for (let i = 0; ; i++)
    if (i === 2) throw new Refusal(i);
}
class Refusal extends Error {
  constructor(i) { super(\`no \${i}\`); }
}`,
  'a thrown text': `function run() {
  for (let i = 0; ; i++)
    if (i === 2) throw 'no';
}`,
  'one of several tasks': `function run(rows) {
  return Promise.all([...rows, rows[0]].map(async (row, i) =>
    (await row).fees.length));
}`,
  'an outside call that throws': `function run() {
  for (const [i, name] of ['.', '.', 'absent'].entries())
    require('node:fs').statSync(name), i;
}`,
  'an outside promise that is rejected': `async function run() {
  for (const [i, name] of ['.', '.', 'absent'].entries())
    await require('node:fs/promises').stat(name), i;
}`,
  'an error that an outside call gives to its callback': `async function run() {
  for (const [i, name] of ['.', '.', 'absent'].entries())
    await new Promise((resolve, reject) => require('node:fs').stat(name, (error) => error ? reject(error) : resolve(i)));
}`,
  'an error that is made long before it is thrown': `function run() {
  const errors = [];
  for (let i = 0; i < 4; i++) errors.push(new Error('bad'));
  throw errors[2];
}`,
};

for (const [name, source] of Object.entries(FAILURES)) {
  test(`--inspect-cause pauses once, at ${name}`, options, async (t) => {
    const project = await recorded(source, 'run', [[[{ fees: [] }, { fees: [] }, {}]]]);
    const { command, client } = await attached(t, project, ['1', '--inspect-cause=0']);
    const pause = await client.run();
    assert.deepEqual([pause?.line, await pause?.evaluate('i')], [3, 2], command.stderr);
    assert.match(pause.url, /src\/lib\.js$/);
    assert.equal(await client.go('resume'), undefined);
    assert.equal(await command.exit, 0, command.stdout);
    assert.match(command.stderr, /will pause where .* arises, at src\/lib\.js:3/);
  });
}

const HANDLERS = {
  'is caught': 'try { req.query.room.trim(); } catch { res.sendStatus(500); }',
  'is only passed on': "next(new Error('no room'));",
};

for (const [name, statement] of Object.entries(HANDLERS)) {
  test(`--inspect-cause pauses at a request's error that ${name}, and steps on from there`, options, async (t) => {
    const project = new Project({
      'seam.config.json': { rules: [{ route: '/**', status: '5xx' }] },
      'app.js': `const app = require('express')();
        app.get('/', (req, res, next) => {
          ${statement}
          req.done = true;
        });
        const server = app.listen(0, '127.0.0.1', async () => {
          await fetch(\`http://127.0.0.1:\${server.address().port}/\`);
          server.close();
        });`,
    });
    await project.record(['app.js']);
    const { command, client } = await attached(t, project, ['1', '--inspect-cause=0']);
    const lines = [];
    for (let pause = await client.run(); pause; pause = await client.go('stepOver')) lines.push(pause.line);
    assert.match(command.stderr, /will pause where/);
    assert.deepEqual([...new Set(lines)], [3, 4, 5]);
    assert.equal(await command.exit, 0, command.stdout);
  });
}

test('--inspect-cause follows an edit, and says so where the cause is gone or there is none', options, async (t) => {
  const project = await recorded('function size(list) {\n  const one = 1;\n  return list.length;\n}', 'size', [
    [null],
    [[]],
  ]);
  async function pausesAt(n, line, words) {
    const { command, client } = await attached(t, project, [n, '--inspect-cause=0']);
    assert.equal((await client.run()).line, line);
    await client.go('resume');
    await command.exit;
    assert.match(command.stderr, words);
  }
  await pausesAt('2', 2, /did not fail, so the debugger will pause at the first statement/);
  project.edit('src/lib.js', '  return', '  const two = 2;\n  return');
  await pausesAt('1', 4, /TypeError.*src\/lib\.js:4/);
  project.edit('src/lib.js', 'list.length', 'list?.length');
  await pausesAt('1', 2, /no longer arises, so the debugger will pause at the first statement/);
  project.edit('src/lib.js', 'list?.length', 'one.x.y');
  await pausesAt('1', 4, /no longer arises: the debugger will pause where TypeError/);
});

test('--inspect-cause and --inspect-brk exclude each other', async () => {
  const { exit, stderr } = await new Project().cli(['replay', '1', '--inspect-brk', '--inspect-cause']);
  assert.equal(exit, 2);
  assert.match(stderr, /give --inspect-brk or --inspect-cause, not both/);
});
