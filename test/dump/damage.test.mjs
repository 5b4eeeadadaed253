import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { crc32 } from 'node:zlib';
import { readCatalog } from '../../dist/recording/dump/catalog.js';
import { DumpReader } from '../../dist/recording/dump/reader.js';
import { Project } from '../support/project.mjs';
import { madeUp, seeded, writeDump } from './made-up.mjs';

const project = new Project();
const original = writeDump(
  project.path('whole'),
  [1, 2, 3].map((serial) => madeUp(serial)),
);
const whole = fs.readFileSync(original);
const places = readCatalog(original).entries.map(({ place }) => place);
const [first, second] = places;

/** Reads the bytes as a dump that nobody is writing. */
function read(bytes) {
  const dump = project.path('changed.seam');
  fs.writeFileSync(dump, bytes);
  fs.utimesSync(dump, 0, 0);
  const catalog = readCatalog(dump);
  const serials = catalog.entries.map(({ summary }) => Number(summary.id.slice(3)));
  return { catalog, serials, problems: catalog.problems.map(({ problem }) => problem) };
}

function changed(change) {
  const bytes = Buffer.from(whole);
  change(bytes);
  return bytes;
}

const serialsWhere = (holds) => [1, 2, 3].filter((_, i) => holds(places[i].offset, places[i].offset + places[i].bytes));

test('any one changed byte is reported, and hides no recording but its own', () => {
  for (let at = 0; at < whole.length; at++) {
    const { serials, problems } = read(changed((bytes) => bytes.writeUInt8(bytes[at] ^ 0x41, at)));
    assert.deepEqual(
      serials,
      serialsWhere((start, end) => at < start || at >= end),
      `byte ${at}`,
    );
    assert.equal(problems.length, 1, `byte ${at}`);
  }
});

test('a dump that is cut anywhere keeps the recordings before the cut', () => {
  const boundaries = [12, ...places.map(({ offset }) => offset)];
  for (let length = 1; length < whole.length; length += 3) {
    const { serials, problems } = read(whole.subarray(0, length));
    assert.deepEqual(
      serials,
      serialsWhere((_, end) => end <= length),
    );
    assert.match(problems.join(), boundaries.includes(length) ? /^$/ : /^is truncated/, `length ${length}`);
  }
});

test('bytes that are lost or added within a record hide no other', () => {
  const { below } = seeded(3);
  for (let round = 0; round < 100; round++) {
    const at = second.offset + 1 + below(second.bytes - 60);
    const junk = Buffer.alloc(round % 2 ? 0 : 1 + below(round < 4 ? 3_000_000 : 500), 0xc1);
    const lost = junk.length ? 0 : 1 + below(50);
    const { serials, problems } = read(Buffer.concat([whole.subarray(0, at), junk, whole.subarray(at + lost)]));
    assert.deepEqual(serials, [1, 3]);
    assert.match(problems.join(), /^is damaged: bytes/);
  }
});

test('a record that claims an absurd size is refused', () => {
  const { serials, problems } = read(
    changed((bytes) => {
      bytes.writeUInt32LE(0xffffffff, second.offset + 12);
      bytes.writeUInt32LE(crc32(bytes.subarray(second.offset, second.offset + 20)), second.offset + 20);
    }),
  );
  assert.deepEqual(serials, [1, 3]);
  assert.deepEqual(problems, [`is damaged: the record at byte ${second.offset} claims an impossible size`]);
});

test('an empty, a foreign and a newer file are each called what they are', () => {
  assert.deepEqual(read('').problems, ['is empty']);
  assert.deepEqual(read('{ "some": "other file altogether" }').problems, ['is not a seam-agent dump']);
  assert.deepEqual(read('SEAMDUMP\x02\0\0\0and what a later version writes').problems, [
    'is in the newer format 2, and this seam-agent reads format 1: upgrade seam-agent',
  ]);
});

test("another dump's copy of a source stands in for a damaged one", () => {
  const damaged = changed((bytes) => bytes.fill(0, first.offset - 5, first.offset));
  const { catalog } = read(damaged);
  assert.throws(() => new DumpReader(catalog.sources).read(catalog.entries[0].place), {
    message: "the dump's copy of src/orders.js is damaged",
  });
  project.write({ 'both/damaged.seam': damaged });
  writeDump(project.path('both'), [madeUp(4)]);
  const { entries, sources } = readCatalog(project.path('both'));
  assert.deepEqual(new DumpReader(sources).read(entries[0].place), madeUp(1));
});

test('a record that is still being appended is not damage', (t) => {
  const dump = project.path('growing.seam');
  fs.writeFileSync(dump, whole.subarray(0, -10));
  // The rest arrives once the reader has taken the size, and has begun to read.
  const { readSync } = fs;
  const mock = t.mock.method(fs, 'readSync', (...args) => {
    mock.mock.restore();
    fs.appendFileSync(dump, whole.subarray(-10));
    return readSync(...args);
  });
  const { entries, problems } = readCatalog(dump);
  assert.deepEqual([entries.length, problems], [2, []]);
  assert.equal(readCatalog(dump).entries.length, 3);
});

test('a body that cannot be decoded keeps no other recording from being listed or read', () => {
  const { catalog, serials, problems } = read(
    changed((bytes) => {
      const record = bytes.subarray(second.offset, second.offset + second.bytes);
      record.fill(0xdd, 24 + record.readUInt32LE(8));
      record.writeUInt32LE(crc32(record.subarray(24)), 16);
      record.writeUInt32LE(crc32(record.subarray(0, 20)), 20);
    }),
  );
  assert.deepEqual([serials, problems], [[1, 2, 3], []]);
  const reader = new DumpReader(catalog.sources);
  assert.throws(() => reader.read(catalog.entries[1].place), { name: 'DumpError' });
  assert.deepEqual(reader.read(catalog.entries[2].place), madeUp(3));
});
