import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseSettings } from '../../dist/agent/config/parse.js';

test('YAML gives the settings that the same JSON does', () => {
  const yaml = `# what to record
rules:
  - &first
    method: src\\a.js::f
    exception: [TypeError, 11000, /id \\d+/]
    schedule: { days: Mon-Fri, from: 9:30, to: 17:00 }
  - <<: *first
    history: -3
`;
  const schedule = { days: 'Mon-Fri', hours: '09:30-17:00' };
  const first = { method: 'src\\a.js::f', exception: ['TypeError', 11000, '/id \\d+/'], schedule };
  const expected = parseSettings(JSON.stringify({ rules: [first, { ...first, history: -3 }] }));
  assert.deepEqual(parseSettings(yaml, 'yaml').settings, expected.settings ?? 'valid');
});

test('an environment replaces settings whole, and limits one by one', () => {
  const yaml = `
limits: { diskBytes: 5, memoryBytes: 6 }
exclude: [a]
environments:
  test: { limits: { diskBytes: 7 }, exclude: [b], redact: false }`;
  const read = (name) => {
    const { limits, exclude, redact } = parseSettings(yaml, 'yaml', name).settings;
    return [limits.diskBytes, limits.memoryBytes, exclude, Boolean(redact)];
  };
  assert.deepEqual(
    [read('test'), read('other')],
    [
      [7, 6, ['b'], false],
      [5, 6, ['a'], true],
    ],
  );
});

const withRule = (line) => `rules:\n  - method: a.js::f\n${line}\n`;

for (const [text, expected] of [
  [withRule('    histroy: 3'), '3:5: unknown key histroy: did you mean history?'],
  [withRule('    history: "3"'), '3:14: history must be a whole number, not "3": remove the quotes'],
  [withRule('    caught: yes'), '3:13: caught must be true or false, not "yes"'],
  [withRule('    exception: *'), '3:16: a value that begins with * needs quotes'],
  ['rules:\n  - method: **/*.js::f', '2:13: a value that begins with * needs quotes'],
  ['rules:\n  - method: @acme/x::f', '2:13: a value that begins with @ needs quotes'],
  [withRule('\tdepth: 1'), '3:1: this line is indented with a tab: use spaces'],
  [withRule('    method: b.js::f'), '3:5: method is given twice: keep one'],
  [withRule('    depth:1'), '3:5: this key needs a colon and a space after it'],
  [withRule('    when: &a { b: *a }'), '3:19: this alias is within what it names'],
  [
    'rules:\n  - depth: 1',
    '2:5: method is missing: add "method": "src/orders.js::checkout", or "route": "POST /orders/:id"',
  ],
  ['# nothing', '1:1: the file is empty: add "rules:" and a list of rules'],
]) {
  test(`a mistake in YAML is placed and mended: ${expected}`, () => {
    const { mistakes } = parseSettings(text, 'yaml');
    assert.deepEqual(
      mistakes.map(({ line, column, message }) => `${line}:${column}: ${message}`),
      [expected],
    );
  });
}
