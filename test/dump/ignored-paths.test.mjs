import assert from 'node:assert/strict';
import { it } from 'node:test';
import { ignoredPaths } from '../../dist/recording/ignored-paths.js';

for (const [pattern, ignored, kept] of [
  ['**.updatedAt', ['updatedAt', 'a/0/updatedAt', 'updatedAt/time'], ['a/updatedAtX', 'a']],
  ['items[*].id', ['items/3/id'], ['items/id', 'x/items/3/id']],
  ['$.items[].*At', ['items/0/createdAt'], ['items/0/name']],
  ['headers["x.id"]', ['headers/x.id'], ['headers/x/id', 'headers/x-id']],
  ['', [], ['a']],
]) {
  it(`"${pattern}" ignores what it names, and nothing else`, () => {
    const isIgnored = ignoredPaths([pattern]);
    assert.deepEqual(
      [...ignored, ...kept].filter((path) => isIgnored(path.split('/'))),
      ignored,
    );
  });
}
