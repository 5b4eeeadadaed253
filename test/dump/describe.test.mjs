import assert from 'node:assert/strict';
import { test } from 'node:test';
import { describeEvent, describeValue } from '../../dist/recording/describe.js';
import { renderValue } from '../../dist/recording/render/value.js';
import { encodePrimitive } from '../../dist/recording/values.js';
import { ref } from './made-up.mjs';

const object = (props, more) => ({ kind: 'object', whole: true, props: Object.entries(props), ...more });

test('primitives read as JavaScript spells them', () => {
  const values = [undefined, null, -0, Number.NaN, 12n, 'a\nb\x1b', '\ud800', Symbol.for('k'), Symbol.iterator];
  assert.deepEqual(
    values.map((value) => describeValue({ things: [] }, encodePrimitive(value))),
    ['undefined', 'null', '-0', 'NaN', '12n', "'a\\nb\\x1B'", "'\\ud800'", "Symbol.for('k')", 'Symbol.iterator'],
  );
});

test('each kind of thing has its own look', () => {
  const looks = [
    [object({ a: 1, 'b-c': ref(0) }), "{ a: 1, 'b-c': [Circular] }"],
    [object({}, { type: 'Cart', privates: [['Cart#total', 3]] }), 'Cart { #total: 3 }'],
    [{ kind: 'object', type: 'Pool', handle: true, props: [['size', 2]] }, 'Pool { size: 2, … }'],
    [
      {
        kind: 'array',
        whole: true,
        props: [
          ['0', 'a'],
          ['1', 'b'],
          ['length', 2, 5],
        ],
      },
      "['a', 'b']",
    ],
    [
      {
        kind: 'array',
        whole: true,
        props: [
          [2, 'c'],
          ['length', 9, 5],
        ],
      },
      "[2: 'c', length: 9]",
    ],
    [{ kind: 'map', wholeItems: true, items: [['k', 1]] }, "Map(1) { 'k' => 1 }"],
    [{ kind: 'set', size: 900, items: [['k', true]] }, "Set(900) { 'k', … }"],
    [object({ message: 'no', code: 'E' }, { kind: 'error', type: 'TypeError' }), "[TypeError: no] { code: 'E' }"],
    [{ kind: 'date', data: 0 }, '1970-01-01T00:00:00.000Z'],
    [{ kind: 'date', data: Number.NaN }, 'Invalid Date'],
    [{ kind: 'regexp', data: '/a/g' }, '/a/g'],
    [{ kind: 'bytes', type: 'Buffer', bytes: Buffer.from('hi') }, '<Buffer 68 69>'],
    [{ kind: 'function', type: 'save' }, '[Function save]'],
  ];
  for (const [thing, look] of looks) assert.equal(describeValue({ things: [thing] }, ref(0)), look);
});

test('deep, wide and much shared values stay small', () => {
  const chain = Array.from({ length: 100_000 }, (_, i) => object({ next: ref(i + 1) }));
  const fan = (value) => object(Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`key${i}`, value])));
  const shared = Array.from({ length: 50 }, (_, i) => fan(ref(i + 1)));
  for (const things of [chain, shared, [object({ text: 'x'.repeat(5_000_000) })]]) {
    assert.ok(describeValue({ things }, ref(0)).length <= 100);
    assert.ok(renderValue({ things }, ref(0)).length < 300_000);
  }
});

test('a value too wide for a line gets a line for each slot', () => {
  const text = 'x'.repeat(90);
  const things = [object({ text, inner: ref(1) }), object({ a: 1 })];
  assert.equal(renderValue({ things }, ref(0)), `{\n  text: '${text}',\n  inner: { a: 1 }\n}`);
});

test('each event is one line', () => {
  const things = [
    { kind: 'promise' },
    { kind: 'function', type: 'onRow' },
    { kind: 'scope' },
    object({}, { name: 'cart' }),
  ];
  const lines = [
    [{ type: 'call', op: 'call', name: 'pool.query', args: ['select 1'] }, "pool.query('select 1') → Promise"],
    [{ type: 'return', call: 0, value: ref(0) }, 'pool.query returned Promise'],
    [{ type: 'settle', promise: 0, rejected: true, value: 'down' }, "pool.query(…) rejected with 'down'"],
    [{ type: 'call', op: 'get', name: 'process.env', args: ['PORT'] }, "process.env.PORT threw 'no'"],
    [{ type: 'return', call: 3, threw: true, value: 'no' }, "process.env threw 'no'"],
    [{ type: 'call', op: 'set', name: 'res', args: ['statusCode', 404] }, 'res.statusCode = 404'],
    [{ type: 'call', op: 'new', name: 'db\n  .Client', args: [] }, 'new db .Client()'],
    [{ type: 'callback', how: 'call', target: ref(1), args: [null, 1] }, 'callback onRow(null, 1)'],
    [{ type: 'done', callback: 7, value: true }, 'the callback returned true'],
    [{ type: 'change', thing: 2, part: 'props', key: 'hits', value: 5 }, 'the outside changed hits to 5'],
    [{ type: 'share', thing: 3, part: 'props', key: 'total', value: 7 }, 'cart.total = 7'],
  ];
  const body = { things, events: lines.map(([event]) => event) };
  assert.deepEqual(
    lines.map((_, i) => describeEvent(body, i)),
    lines.map(([, line]) => line),
  );
});
