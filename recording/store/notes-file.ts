// The notes on a folder's recordings, in one JSON file beside the dumps.
import fs from 'node:fs';
import path from 'node:path';
import { DumpError, reasonOf } from '../dump/error.js';
import type { Notes } from './store.js';

const NOTES_FILE = 'seam.notes.json';
const VERSION = 1;

export function isNotes(value: unknown): value is Notes {
  if (typeof value !== 'object' || value === null) return false;
  const { name = '', tags = [], accepted = '' } = value as Notes;
  return Array.isArray(tags) && [name, accepted, ...tags].every((text) => typeof text === 'string');
}

/** Gives undefined where nothing is left. */
export function changedNotes(notes: Notes | undefined, change: Notes): Notes | undefined {
  const fields = Object.entries({ ...notes, ...change }).filter(([, value]) => value?.length);
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}

export function readNotes(folder: string): Map<string, Notes> {
  const file = path.join(folder, NOTES_FILE);
  if (!fs.existsSync(file)) return new Map();
  try {
    const { version, recordings } = JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\ufeff/, ''));
    if (version > VERSION) throw new Error(`it is in the newer format ${version}, which needs a newer seam-agent`);
    const notes = Object.entries(recordings ?? { '': null });
    if (!notes.every((entry): entry is [string, Notes] => isNotes(entry[1]))) throw new Error('it holds no notes');
    return new Map(notes);
  } catch (error) {
    throw new DumpError(`cannot read ${file}: ${reasonOf(error)}. Mend it, or delete it to lose the names and tags`);
  }
}

/** A change of `undefined` forgets the recording. */
export function changeNotes(folder: string, changes: Map<string, Notes | undefined>): void {
  const all = readNotes(folder);
  const before = JSON.stringify([...all]);
  for (const [id, change] of changes) {
    const notes = change && changedNotes(all.get(id), change);
    if (notes) all.set(id, notes);
    else all.delete(id);
  }
  if (JSON.stringify([...all]) === before) return;
  const file = path.join(folder, NOTES_FILE);
  const draft = `${file}.${process.pid}`;
  try {
    const text = JSON.stringify({ version: VERSION, recordings: Object.fromEntries(all) }, null, 2);
    fs.writeFileSync(draft, `${text}\n`, { mode: 0o600 });
    fs.renameSync(draft, file);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw new DumpError(`cannot write ${file}: ${reasonOf(error)}`);
  }
}
