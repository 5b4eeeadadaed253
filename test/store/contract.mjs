// What both kinds of database must do alike.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { DumpReader } from '../../dist/recording/dump/reader.js';
import { DumpWriter } from '../../dist/recording/dump/writer.js';
import { openStore } from '../../dist/recording/store/open.js';
import { Outbox } from '../../dist/recording/store/outbox.js';
import { suffixOf, tagOf } from '../../dist/recording/store/waiting.js';
import { madeUp, writeDump } from '../dump/made-up.mjs';
import { dumpsIn } from './databases.mjs';

export const ids = (entries) => entries.map(({ summary }) => Number(summary.id.slice(3)));
const outline = ({ entries, added, removed, noted }) => [entries, added, removed, noted].map(ids);
const DAY = 86_400_000;

/** `make(t)` gives a project and a store's URL. `age(place, ms)` makes the agents' reports older. */
export function testDatabase({ skip, make, age }) {
  async function opened(t) {
    const place = make(t);
    const open = async () => {
      const store = await openStore(place.url, true, place.project.root);
      t.after(() => store.close());
      return store;
    };
    return { ...place, open, store: await open() };
  }

  test('gives back exactly what it was given, once, from a private dump that it removes', { skip }, async (t) => {
    const { store } = await opened(t);
    const message = `'); DROP TABLE x; -- \0 \ud800 "\\{é}" 😀`;
    const odd = madeUp(2, { summary: { outcome: 'threw', error: { name: 'E', message }, app: `a'"b,\\` } });
    const large = madeUp(3, { body: { result: 'x'.repeat(3e6) } });
    await store.add([large, odd, madeUp(1), madeUp(1)]);
    await store.add([madeUp(1)]);
    const { entries, sources } = await store.fetch((await store.list()).entries);
    const reader = new DumpReader(sources);
    assert.deepEqual(
      entries.map(({ place }) => reader.read(place)),
      [madeUp(1), odd, large],
    );
    assert.deepEqual(entries[1].summary, odd.summary);
    const folder = path.dirname(entries[0].place.dump);
    if (process.platform !== 'win32') assert.equal(fs.statSync(folder).mode & 0o077, 0);
    await store.close();
    assert.equal(fs.existsSync(folder), false);
  });

  test('tells what others have added, noted, deleted and put back', { skip }, async (t) => {
    const { store, open } = await opened(t);
    const other = await open();
    await other.add([2, 3, 5].map((n) => madeUp(n)));
    const { entries } = await store.list();
    await other.add([madeUp(1)]);
    await other.remove([entries[0]]);
    await other.annotate(new Map([['id-0005', { name: 'five' }]]));
    await other.annotate(new Map([['id-0005', { tags: ['a'] }]]));
    const changes = await store.changes();
    assert.deepEqual(outline(changes), [[1, 3, 5], [1], [2], [5]]);
    assert.deepEqual(changes.entries[2], {
      index: 3,
      summary: madeUp(5).summary,
      notes: { name: 'five', tags: ['a'] },
    });
    assert.deepEqual(outline(await store.changes()), [[1, 3, 5], [], [], []]);
    await assert.rejects(store.fetch([entries[0]]), /id-0002 has been deleted from/);
    await other.add([madeUp(2)]);
    assert.deepEqual(outline(await store.changes()), [[1, 2, 3, 5], [2], [], []]);
  });

  test('lists more than one page', { skip }, async (t) => {
    const { store } = await opened(t);
    const serials = Array.from({ length: 10_050 }, (_, i) => i);
    await store.add(serials.map((n) => madeUp(n)));
    assert.deepEqual(ids((await store.list()).entries), serials);
  });

  test('ships only its own dumps, keeps a damaged one, and does not revive what was deleted', { skip }, async (t) => {
    const { store, project } = await opened(t);
    const folder = project.path('.seam');
    const waiting = (tag, ...serials) =>
      new DumpWriter(folder, undefined, undefined, suffixOf(tag)).write(serials.map((n) => madeUp(n)));
    await store.add([madeUp(1)]);
    await store.remove((await store.list()).entries);
    waiting(tagOf('here', ['other app', '']), 1, 2);
    waiting(tagOf('a misspelt URL', ['shop', '']), 3);
    const cut = waiting(tagOf('here', ['cut', '']), 4, 5);
    fs.truncateSync(cut, fs.statSync(cut).size - 5);
    const damaged = waiting(tagOf('here', ['damaged', '']), 6, 7);
    fs.writeFileSync(damaged, fs.readFileSync(damaged, 'latin1').replace('argument 6', 'argument X'), 'latin1');
    const others = [waiting(tagOf('there', ['shop', 'staging']), 8), writeDump(project.path('old'), [madeUp(9)])];
    fs.renameSync(others[1], path.join(folder, '20260101T000000000Z-1-0-1.seam'));

    const warnings = [];
    await new Outbox(folder, tagOf('here', ['shop', '']), store.fleet, (line) => warnings.push(line)).shipAll();
    assert.deepEqual(ids((await store.list()).entries), [2, 3, 4, 7]);
    assert.match(warnings.join('\n'), /^.*\d\.seam stays there, and is not shipped whole: it is damaged.*$/);
    assert.equal(dumpsIn(project).length, 3);
    assert.ok(fs.existsSync(others[0]));
  });

  test('chooses the hosts that have reported longest, and passes a silent one’s place on', { skip }, async (t) => {
    const place = await opened(t);
    const { fleet } = place.store;
    const rules = [{ method: 'a.js::f' }];
    const report = (id, environment = 'prod') => fleet.report({ id, app: 'shop', environment, host: id[0] }, '{}');
    const chosen = async (...agents) => {
      const all = [];
      for (const id of agents) if ((await report(id)).isChosen) all.push(id);
      return all;
    };
    assert.equal(await report('c1'), undefined);
    await fleet.publish({ app: 'shop', environment: 'prod', rules, maxHosts: 2 });
    assert.deepEqual(await chosen('b1', 'a1', 'd1', 'c2', 'c1'), ['b1', 'c2', 'c1']);
    await fleet.leave('b1');
    await fleet.leave('c1');
    assert.deepEqual(await chosen('a1', 'd1', 'c2'), ['a1', 'c2']);
    await age(place, 21_000);
    assert.deepEqual(await chosen('d1', 'a1', 'c2'), ['d1', 'a1']);

    assert.equal(await report('e1', 'staging'), undefined);
    await fleet.publish({ app: 'shop', environment: '*', rules: [{ method: 'any.js::f' }] });
    assert.deepEqual(
      [(await report('e1', 'staging')).rules, (await report('d1')).rules],
      [[{ method: 'any.js::f' }], rules],
    );
  });

  test('retention deletes by age and app, and spares what has a name', { skip }, async (t) => {
    const { store, project, url } = await opened(t);
    const aged = (n, days, app) => madeUp(n, { summary: { startedAt: Date.now() - days * DAY, app } });
    await store.add([
      aged(1, 50, 'shop'),
      aged(2, 41, 'bank'),
      aged(3, 40, 'shop'),
      aged(4, 2, 'bank'),
      aged(5, 1, 'shop'),
    ]);
    await store.annotate(new Map([['id-0001', { name: 'keep' }]]));
    await store.list();
    assert.equal((await project.json(['retention', url, '45d', '--app', 'bank'])).json.deleted, 0);
    assert.equal(
      (await project.cli(['retention', url, '30 days'])).stdout,
      'Recordings of other apps are kept for 30d.\nRecordings of bank are kept for 45d.\nDeleted 1 older recording.\n',
    );
    assert.deepEqual(outline(await store.changes()), [[1, 2, 4, 5], [], [3], []]);
    const { entries, sources } = await store.fetch([(await store.list()).entries[0]]);
    assert.equal(new DumpReader(sources).read(entries[0].place).sources.length, 1);
    assert.match(
      (await project.cli(['retention', url, '30'])).stderr,
      /takes an age such as 12h or 30d, or off, not "30"/,
    );
  });
}
