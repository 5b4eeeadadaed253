import { DumpReader } from '../../recording/dump/reader.js';
import { isAddress } from '../../recording/store/address.js';
import type { DatabaseStore } from '../../recording/store/database-store.js';
import type { Notes } from '../../recording/store/store.js';
import { outboxOf } from '../databases.js';
import { openDatabase, openRecordings } from '../recordings.js';
import { writeJson, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';

const AT_ONCE = 500;

async function copy(from: string, to: DatabaseStore): Promise<number> {
  const { store, entries } = await openRecordings(from);
  for (let at = 0; at < entries.length; at += AT_ONCE) {
    const fetched = await store.fetch(entries.slice(at, at + AT_ONCE));
    const reader = new DumpReader(fetched.sources);
    await to.add(fetched.entries.map(({ place }) => reader.read(place)));
  }
  await to.annotate(
    new Map(entries.flatMap(({ summary, notes }): [string, Notes][] => (notes ? [[summary.id, notes]] : []))),
  );
  return entries.length;
}

export async function run(options: { dumps?: string; path?: string; json: boolean }): Promise<number> {
  const isStoreFirst = options.dumps !== undefined && isAddress(options.dumps) && !isAddress(options.path ?? '');
  const [dumps, path] = isStoreFirst ? [options.path, options.dumps] : [options.dumps, options.path];
  const { store, ruleFile } = await openDatabase('push', path, true);
  const outbox = ruleFile && outboxOf(store, ruleFile);
  await outbox?.shipAll();
  const recordings = dumps === undefined ? (outbox?.shipped ?? 0) : await copy(dumps, store);
  if (options.json) writeJson({ store: store.name, recordings });
  else writeLines([inertLine(`Pushed ${count(recordings, 'recording')} to ${store.name}.`)]);
  return 0;
}
