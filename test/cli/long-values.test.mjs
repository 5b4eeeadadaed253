import assert from 'node:assert/strict';
import { test } from 'node:test';
import { recorded } from '../process/recorded.mjs';

async function reportAfter(body, from, to) {
  const project = await recorded(`function make() {\n  ${body}\n}`, 'make', [[]]);
  project.edit('src/lib.js', from, to);
  const lines = (await project.cli(['replay', '1'])).stdout.split('\n');
  assert.deepEqual(
    lines.filter(({ length }) => length > 200),
    [],
  );
  return lines;
}

test('a long line is cut around its first difference', async () => {
  const lines = await reportAfter("return 'a'.repeat(900) + ['old'][0].toUpperCase() + 'z'.repeat(900);", 'old', 'new');
  assert.match(lines.join('\n'), /^ +- 'a+…a+OLDz+…\n +\+ 'a+…a+NEWz+…$/m);
});

test('a big object shows the field that differs on the first screen', async () => {
  const body = 'return Array.from({ length: 150 }, (_, id) => ({ id, cents: id === 140 ? 555 : 1 }));';
  const lines = await reportAfter(body, '555', '777');
  assert.match(lines.slice(0, 20).join('\n'), /^ +- +cents: 555,\n +\+ +cents: 777,$/m);
});
