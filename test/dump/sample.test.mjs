import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { Project } from '../support/project.mjs';

const sample = path.join(import.meta.dirname, 'sample/format-1.seam');
const error = { name: 'RangeError', message: 'no price for ink' };

test('a dump of format 1 is still listed and shown', async () => {
  const project = new Project();
  const { json, stderr } = await project.json(['list', sample]);
  assert.deepEqual([json.map((entry) => entry.error ?? entry.outcome), stderr], [['returned', error], '']);
  const shown = (await project.json(['show', sample, '1'])).json;
  assert.deepEqual([shown.arguments, shown.result], [["'pen'", '3'], '{ total: 6, sold: 1 }']);
});

test('a dump of format 1 still replays, with no checkout', async () => {
  const { json, exit } = await new Project().json(['replay', sample, '--all', '--as-recorded']);
  assert.deepEqual([json.map((result) => result.error ?? result.value), exit], [[{ total: 6, sold: 1 }, error], 0]);
});

test('a folder of format 1 keeps its request, its seams, its deletion and its accepted behaviour', async () => {
  const folder = path.join(import.meta.dirname, 'sample/folder-1');
  const project = new Project({ 'next.js': 'exports.thrice = (n) => n * 3;' });
  const replayed = await project.json(['replay', folder, '--all', '--as-recorded']);
  assert.deepEqual(
    replayed.json.map(({ method, status }) => `${method} ${status}`),
    ['GET /hello same', 'seam::twice same', 'seam::twice incomplete'],
  );
  assert.equal((await project.json(['show', folder, '1'])).json.response.at(-1), 'hello');
  const { json, stderr } = await project.json(['verify', folder, '2', '3', '--subject', 'next.js::thrice']);
  assert.deepEqual([json.results.map(({ status }) => status), stderr], [['same', 'different'], '']);
});
