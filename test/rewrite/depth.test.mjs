// Hooks add registers to a function's stack frame, idle or not, so recursion overflows the stack sooner.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { assertUnchanged } from './support.mjs';

it('lets a small function recurse 5,000 deep', async () => {
  const seen = await assertUnchanged([
    'const sum = (n) => (n ? n + sum(n - 1) : 0); return sum(5000);',
    'function sum(n) {\n if (!n) return 0;\n return (\n n +\n sum(n - 1)\n );\n }\n return sum(5000);',
  ]);
  assert.deepEqual(seen, [{ value: 12502500 }, { value: 12502500 }]);
});
