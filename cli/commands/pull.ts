import fs from 'node:fs';
import path from 'node:path';
import { DumpError, reasonOf } from '../../recording/dump/error.js';
import { EXTENSION, encodeDumpHeader } from '../../recording/dump/format.js';
import { readBytes, readSourceKeys } from '../../recording/dump/reader.js';
import { isAddress } from '../../recording/store/address.js';
import { changeNotes } from '../../recording/store/notes-file.js';
import type { Listed, Notes, Store } from '../../recording/store/store.js';
import { displayPath, openRecordings } from '../recordings.js';
import { type Selection, select } from '../selection.js';
import { writeJson, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';

const ORIGINS = ['app', 'environment', 'host'] as const;

interface Options extends Selection, Partial<Record<(typeof ORIGINS)[number], string[]>> {
  path?: string;
  file?: string;
  out?: string;
  force: boolean;
  json: boolean;
}

function dumpFor(out: string | undefined): string {
  if (out !== undefined && isAddress(out))
    throw new UsageError('pull writes a dump: `seam-agent push` copies into a store');
  const isFolder = !out || /[\\/]$/.test(out) || fs.statSync(out, { throwIfNoEntry: false })?.isDirectory();
  const time = new Date().toISOString().replace(/[-:.]/g, '');
  return isFolder ? path.resolve(out ?? '', `pulled-${time}${EXTENSION}`) : path.resolve(out);
}

/** The dump appears whole, or not at all. */
async function save(store: Store, listed: Listed[], dump: string): Promise<void> {
  const { entries, sources } = await store.fetch(listed);
  const draft = `${dump}.${process.pid}.part`;
  try {
    fs.mkdirSync(path.dirname(dump), { recursive: true });
    const fd = fs.openSync(draft, 'wx', 0o600);
    try {
      fs.writeFileSync(fd, encodeDumpHeader());
      for (const key of new Set(entries.flatMap(({ place }) => readSourceKeys(place)))) {
        const place = sources.get(key);
        if (place) fs.writeFileSync(fd, readBytes(place));
      }
      for (const { place } of entries) fs.writeFileSync(fd, readBytes(place));
    } finally {
      fs.closeSync(fd);
    }
    fs.renameSync(draft, dump);
  } catch (error) {
    if (fs.existsSync(draft)) fs.rmSync(draft);
    throw error instanceof DumpError ? error : new DumpError(`cannot write ${dump}: ${reasonOf(error)}`);
  }
  const notes = listed.flatMap(({ summary, notes }): [string, Notes][] => (notes ? [[summary.id, notes]] : []));
  changeNotes(path.dirname(dump), new Map(notes));
}

export async function run(options: Options): Promise<number> {
  if (options.file !== undefined && options.out !== undefined)
    throw new UsageError('give the dump once: as FILE or by --out');
  const out = options.file ?? options.out;
  // In `pull failures.seam`, the one word is where they go.
  const isOutFirst = out === undefined && options.path?.endsWith(EXTENSION) && !isAddress(options.path);
  const dump = dumpFor(isOutFirst ? options.path : out);
  if (fs.existsSync(dump) && !options.force) throw new UsageError(`${displayPath(dump)} exists: --force replaces it`);

  const { store, entries } = await openRecordings(isOutFirst ? undefined : options.path, options.app !== undefined);
  const chosen = select(entries, options).filter(({ summary }) =>
    ORIGINS.every((key) => options[key]?.includes(summary[key] ?? '') ?? true),
  );
  if (chosen.length > 0) await save(store, chosen, dump);
  if (options.json) writeJson({ dump: chosen.length > 0 ? dump : null, recordings: chosen.length });
  else if (chosen.length > 0)
    writeLines([inertLine(`Saved ${count(chosen.length, 'recording')} in ${displayPath(dump)}.`)]);
  else writeLines([inertLine(`No recording of ${store.name} was chosen, so no dump was written.`)]);
  return 0;
}
