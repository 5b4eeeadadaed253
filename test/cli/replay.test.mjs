import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { recorded } from '../process/recorded.mjs';

const source = `const os = require('node:os');
function label(item) {
  console.log('labelling \\x1b[2J');
  return { name: item.name.trim(), price: item.price };
}`;
const calls = [[{ name: ' pen ', price: 2 }], [{ price: 3 }]];
const error = { name: 'TypeError', message: "Cannot read properties of undefined (reading 'trim')" };
const record = () => recorded(source, 'label', calls);

test('--json gives what this run produced, with the console on stderr', async () => {
  const project = await record();
  const ids = (await project.json(['list'])).json.map(({ id }) => id);
  const { json, stderr, exit } = await project.json(['replay', '--all']);
  assert.deepEqual(
    json.map(({ index, id, status, outcome, value, error, differences }) => [
      index,
      id,
      status,
      outcome,
      value ?? error,
      differences,
    ]),
    [
      [1, ids[0], 'same', 'returned', { name: 'pen', price: 2 }, []],
      [2, ids[1], 'same', 'threw', error, []],
    ],
  );
  assert.deepEqual([stderr, exit], ['labelling \\x1b[2J\n'.repeat(2), 0]);
  for (const args of [['1'], ['.seam', ids[0]], ['--dumpFile', '.seam', '1']]) {
    assert.deepEqual((await project.json(['replay', ...args])).json, json[0]);
  }
});

test('an edit is a difference with a diff, and --as-recorded does not see it', async () => {
  const project = await record();
  project.edit('src/lib.js', 'price: item.price', 'price: item.price + 1');
  const { stdout, exit } = await project.cli(['replay', '--all']);
  assert.match(stdout, /^#1 src\/lib\.js::label {2}different$/m);
  assert.match(stdout, /The source has changed since the recording: src\/lib\.js/);
  assert.match(stdout, /^ +- .*price: 2.*\n +\+ .*price: 3/m);
  assert.match(stdout, /2 recordings: 1 same, 1 different\n$/);
  assert.equal(exit, 1);
  assert.equal((await project.cli(['replay', '--all', '--as-recorded'])).exit, 0);
});

test('a recording whose stored source is damaged is unreadable alone, and incomplete among all', async () => {
  const project = await record();
  const dump = project.path(`.seam/${fs.readdirSync(project.path('.seam')).find((name) => name.endsWith('.seam'))}`);
  fs.writeFileSync(dump, fs.readFileSync(dump, 'latin1').replace('function label', 'function LABEL'), 'latin1');
  const alone = await project.cli(['replay', '1']);
  assert.match(alone.stderr, /the dump's copy of src\/lib\.js is damaged\n$/);
  assert.equal(alone.exit, 2);
  const { json, exit } = await project.json(['replay', '--all']);
  assert.deepEqual([json.map(({ status }) => status), exit], [['incomplete', 'incomplete'], 1]);
});
