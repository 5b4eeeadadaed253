import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { readBody } from '../../dist/recording/dump/reader.js';
import { DumpWriter } from '../../dist/recording/dump/writer.js';
import { openStore } from '../../dist/recording/store/open.js';
import { madeUp, writeDump } from '../dump/made-up.mjs';
import { Project } from '../support/project.mjs';

const ids = (entries) => entries.map(({ summary }) => summary.id);
const outline = ({ entries, added, removed, noted }) => [entries, added, removed, noted].map(ids);

test('a folder tells what was added, deleted and noted, and reads only the dumps that changed', async (t) => {
  const folder = new Project().path('dumps');
  const [store, other] = [await openStore(folder, true), await openStore(folder, true)];
  assert.deepEqual((await store.list()).entries, []);
  const quiet = writeDump(folder, [madeUp(5)]);
  const writer = new DumpWriter(folder);
  writer.write([madeUp(2), madeUp(3)]);
  const first = await store.changes();
  assert.deepEqual(ids(first.entries), ['id-0002', 'id-0003', 'id-0005']);

  writer.write([madeUp(1)]);
  await other.remove([(await other.list()).entries[1]]);
  await other.annotate(new Map([['id-0005', { name: 'five' }]]));
  const opens = t.mock.method(fs, 'openSync');
  const second = await store.changes();
  assert.deepEqual(outline(second), [['id-0001', 'id-0003', 'id-0005'], ['id-0001'], ['id-0002'], ['id-0005']]);
  assert.ok(opens.mock.calls.every((call) => call.arguments[0] !== quiet));
  assert.equal(second.entries[1], first.entries[1]);
  assert.equal(readBody((await store.fetch(second.added)).entries[0].place).result, 1);

  fs.rmSync(quiet);
  assert.deepEqual(outline(await store.changes()), [['id-0001', 'id-0003'], [], ['id-0005'], []]);
  assert.deepEqual(outline(await store.changes()), [['id-0001', 'id-0003'], [], [], []]);
});

test('a recording carries its host and its app', async () => {
  const project = new Project({
    'app.js': 'function f() {}\nf();',
    'seam.config.json': { app: 'shop', rules: [{ method: 'app.js::f' }] },
  });
  await project.record(['app.js'], { env: { SEAM_HOST: 'web-1' } });
  const [{ host, app }] = (await project.json(['list'])).json;
  assert.deepEqual([host, app], ['web-1', 'shop']);
});
