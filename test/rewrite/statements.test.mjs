import assert from 'node:assert/strict';
import { it } from 'node:test';
import { assertUnchanged } from './support.mjs';

it('ends an async generator at a bare return without another turn of the microtask queue', async () => {
  const [{ value }] = await assertUnchanged([
    `const order = [];
    const ended = (async function* () { if (order) return\n; })().next().then(() => order.push('ended'));
    await null; order.push('turn'); await ended; return order;`,
  ]);
  assert.deepEqual(value, ['ended', 'turn']);
});
