import { DumpReader } from '../dump/reader.js';
import { DumpStore } from './dump-store.js';
import type { Listed, Store } from './store.js';

export type Undo = () => Promise<void>;

async function removeFromDatabase(store: Store, listed: Listed[]): Promise<Undo> {
  const { entries, sources } = await store.fetch(listed);
  const reader = new DumpReader(sources);
  const recordings = entries.map(({ place }) => reader.read(place));
  await store.remove(listed);
  return () => store.add(recordings);
}

/** Removes at once, so that nothing is left to do however the process ends. What undoes it holds the only copy. */
export async function removeUndoably(store: Store, entries: Listed[]): Promise<Undo> {
  const notes = new Map(entries.flatMap(({ summary, notes }) => (notes ? [[summary.id, notes] as const] : [])));
  const putBack = store instanceof DumpStore ? store.removeUndoably(entries) : await removeFromDatabase(store, entries);
  return async () => {
    await putBack();
    if (notes.size > 0) await store.annotate(notes);
  };
}
