// What both kinds of store do to bring a listing up to date.
import type { Listed, Notes } from './store.js';

export function without(entries: Listed[], removed: Listed[]): Listed[] {
  const gone = new Set(removed);
  return gone.size === 0 ? entries : entries.filter((entry) => !gone.has(entry));
}

/** Gives the entry these notes, and tells whether it had others. */
export function renote(entry: Listed, notes: Notes | undefined): boolean {
  if (entry.notes === notes || JSON.stringify(entry.notes) === JSON.stringify(notes)) return false;
  entry.notes = notes;
  return true;
}
