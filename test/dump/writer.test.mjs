import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { readCatalog } from '../../dist/recording/dump/catalog.js';
import { DumpReader } from '../../dist/recording/dump/reader.js';
import { DumpWriter } from '../../dist/recording/dump/writer.js';
import { Project } from '../support/project.mjs';
import { madeUp, source, writeDump } from './made-up.mjs';

function resultsIn(location) {
  const { entries, sources, problems } = readCatalog(location);
  assert.deepEqual(problems, []);
  return entries.map(({ place }) => new DumpReader(sources).read(place).body.result);
}

test('a dump holds each source once', () => {
  const writer = new DumpWriter(new Project().path('.seam'));
  writer.write([madeUp(1), madeUp(2)]);
  const dump = writer.write([madeUp(3)]);
  assert.equal(fs.readFileSync(dump, 'latin1').split(source.code).length, 2);
  assert.deepEqual(resultsIn(dump), [1, 2, 3]);
});

test('only its owner can read a dump', { skip: process.platform === 'win32' }, () => {
  assert.equal(fs.statSync(writeDump(new Project().path('.seam'), [madeUp(1)])).mode & 0o777, 0o600);
});

test("the dump folder ignores itself in git, but never the user's own files", () => {
  const project = new Project({ 'src/app.js': '', 'kept/.gitignore': 'mine\n' });
  for (const folder of ['deep/dumps', 'src', 'kept']) writeDump(project.path(folder), [madeUp(1)]);
  assert.equal(project.read('deep/dumps/.gitignore'), '*\n');
  assert.equal(project.read('src/.gitignore'), '/*.seam\n/.gitignore\n');
  assert.equal(project.read('kept/.gitignore'), 'mine\n');
});

test('a full dump is followed by a new one that stands alone', () => {
  const writer = new DumpWriter(new Project().path('.seam'), 100);
  const dumps = [1, 2].map((serial) => writer.write([madeUp(serial)]));
  assert.deepEqual(dumps.map(resultsIn), [[1], [2]]);
});

test('writers with the same pid never share a dump', () => {
  const folder = new Project().path('.seam');
  const dumps = Array.from({ length: 50 }, (_, i) => writeDump(folder, [madeUp(i)]));
  assert.equal(new Set(dumps).size, 50);
  assert.equal(resultsIn(folder).length, 50);
});

for (const [what, harm] of Object.entries({
  'its dump is deleted': (dump) => fs.rmSync(dump),
  'its dump is moved': (dump) => fs.renameSync(dump, `${dump}.old`),
  'its dump is emptied': (dump) => fs.truncateSync(dump),
  'its folder is deleted': (dump) => fs.rmSync(path.dirname(dump), { recursive: true }),
})) {
  test(`a writer goes on when ${what}`, () => {
    const writer = new DumpWriter(new Project().path('.seam'));
    harm(writer.write([madeUp(1)]));
    assert.deepEqual(resultsIn(writer.write([madeUp(2)])), [2]);
  });
}

test('a write that fills the disk throws, and leaves the dump as it was', (t) => {
  const folder = new Project().path('.seam');
  const writer = new DumpWriter(folder);
  const { writeSync } = fs;
  const failingWrite = (recording) => {
    const mock = t.mock.method(fs, 'writeSync', (fd, bytes, offset, _length, position) => {
      if (offset === 0) return writeSync(fd, bytes, offset, 40, position);
      throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
    });
    assert.throws(() => writer.write([recording]), { code: 'ENOSPC' });
    mock.mock.restore();
  };
  failingWrite(madeUp(1));
  assert.deepEqual(fs.readdirSync(folder), ['.gitignore']);
  writer.write([madeUp(2)]);
  const sources = [{ ...source, hash: 'other' }];
  failingWrite(madeUp(3, { sources }));
  writer.write([madeUp(4, { sources })]);
  assert.deepEqual(resultsIn(folder), [2, 4]);
});
