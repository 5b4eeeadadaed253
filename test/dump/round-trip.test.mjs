import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readCatalog } from '../../dist/recording/dump/catalog.js';
import { DumpReader } from '../../dist/recording/dump/reader.js';
import { decodePrimitive, encodePrimitive } from '../../dist/recording/values.js';
import { Project } from '../support/project.mjs';
import { madeUp, seeded, writeDump } from './made-up.mjs';

function roundTrip(recordings) {
  const { entries, sources, problems } = readCatalog(writeDump(new Project().path('.seam'), recordings));
  assert.deepEqual(problems, []);
  const reader = new DumpReader(sources);
  return entries.map(({ place }) => reader.read(place));
}

function randomText({ below, pick }) {
  const pieces = ['a', 'é', '漢', '😀', '\0', '\ufeff', '\ud800', '\udfff', '\ufffd', '\r\n', '__proto__', '$utf16'];
  const allowed = pieces.filter(() => below(2) === 0).concat('z');
  // Msgpackr takes another path at each of these lengths.
  const length = pick([0, 1, 15, 16, 31, 32, 63, 64, 65, 255, 256, 5000]);
  return pick(['', '\ufeff']) + Array.from({ length }, () => pick(allowed)).join('');
}

function randomPrimitive(random) {
  const { below, pick } = random;
  return pick([
    () => randomText(random),
    () => pick([null, undefined, true, false, Number.NaN, Infinity, -Infinity, -0, Number.MIN_VALUE, Symbol.iterator]),
    () => pick([1, -1]) * 2 ** below(70) + below(3) - 1,
    () => new Float64Array(Uint8Array.from({ length: 8 }, () => below(256)).buffer)[0],
    () => BigInt(pick([1, -1])) * 7n ** BigInt(below(200)),
    () => Symbol.for(randomText(random)),
  ])();
}

test('every primitive comes back exactly', () => {
  const random = seeded(1);
  const lists = Array.from({ length: 200 }, () => Array.from({ length: 15 }, () => randomPrimitive(random)));
  const read = roundTrip(lists.map((list, i) => madeUp(i, { body: { stacks: list.map(encodePrimitive) } })));
  assert.deepEqual(
    read.map(({ body }) => body.stacks.map(decodePrimitive)),
    lists,
  );
});

test('names, messages and sources come back exactly, with any byte-order mark or lone surrogate', () => {
  const random = seeded(2);
  const text = () => randomText(random);
  const recordings = Array.from({ length: 150 }, (_, i) =>
    madeUp(i, {
      summary: { method: text(), outcome: 'threw', error: { name: text(), message: text() } },
      body: {
        things: [
          { kind: 'error', name: text(), stack: text() },
          { kind: 'bytes', bytes: Buffer.from(text(), 'utf16le') },
        ],
      },
      sources: [{ hash: `hash-${i}`, file: text(), format: 'module', code: text(), map: text() }],
    }),
  );
  assert.deepEqual(roundTrip(recordings), recordings);
});

test('a recording larger than the stretch that is scanned at once comes back', () => {
  const large = madeUp(2, { summary: { cut: 'c'.repeat(1_500_000) }, body: { result: 'r'.repeat(3_000_000) } });
  const recordings = [madeUp(1), large, madeUp(3)];
  assert.deepEqual(roundTrip(recordings), recordings);
});

test('two files with the same content stay two sources', () => {
  const sources = ['a.js', 'b.js'].map((file) => ({ hash: 'same', file, format: 'module', code: '' }));
  assert.deepEqual(roundTrip([madeUp(1, { sources })])[0].sources, sources);
});
