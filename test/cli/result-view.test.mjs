import assert from 'node:assert/strict';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { resultLines } from '../../dist/cli/views/result.js';
import { madeUp } from '../dump/made-up.mjs';

const entry = { index: 4, summary: madeUp(1).summary };
const rows = (changed) =>
  ['{', ...[1, 2, 3, 4, 5].map((n) => `  field${n}: ${n},`), `  total: ${changed}`, '}'].join('\n');

test('a difference shows its source line, a diff and the events before it', () => {
  const difference = {
    kind: 'arguments',
    message: 'db.save was called with other arguments.',
    where: { file: 'src/orders.js', line: 12, text: '    await db.save(order);' },
    recorded: rows(12),
    actual: rows(13),
    before: ["db.find('book') → Promise", 'db.find(…) resolved to null'],
  };
  const result = { status: 'different', outcome: 'unfinished', differences: [difference] };
  const lines = resultLines(entry, { ...result, changedFiles: ['src/orders.js'], notes: ['A note.'] });
  assert.equal(
    stripVTControlCharacters(lines.join('\n')),
    `\
#4 src/orders.js::checkout  different
  did not finish
  The source has changed since the recording: src/orders.js
  A note.

  db.save was called with other arguments.
    at src/orders.js:12
      12 | await db.save(order);
    - recorded  + actual
      …
        field3: 3,
        field4: 4,
        field5: 5,
    -   total: 12
    +   total: 13
      }
    Before it:
      db.find('book') → Promise
      db.find(…) resolved to null`,
  );
});

test('no part of a result can act on the terminal', () => {
  const evil = '\x1b]0;title\x07';
  const where = { file: evil, line: 1, text: evil };
  const differences = [{ kind: 'outcome', message: evil, where, recorded: evil, actual: `${evil}!`, before: [evil] }];
  const error = { name: evil, message: evil, stack: `\n    at ${evil}:1:1` };
  const result = { status: 'different', outcome: 'threw', error, differences, changedFiles: [evil], notes: [evil] };
  const text = resultLines(entry, result).join('\n');
  assert.equal(text.split('\\x1b]0;title\\x07').length - 1, 11);
  assert.ok(!text.includes('\x07'));
});
