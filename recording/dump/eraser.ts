// Deletes recordings from dumps. Each is overwritten where it is, so a writer that is appending loses nothing.
import fs from 'node:fs';
import path from 'node:path';
import type { Entry } from './catalog.js';
import { DumpError, reasonOf } from './error.js';
import { encodeBlank, type Place, RECORDING } from './format.js';
import { readBytes, readSummary } from './reader.js';
import { scanDump } from './scan.js';
import { DUMP_NAME } from './writer.js';

const QUIET_MS = 60_000;

/** A writer on another host has a pid that means nothing here, but it finds out that its dump is gone. */
function mayBeWritten(dump: string): boolean {
  const name = path.basename(dump);
  if (!DUMP_NAME.test(name) || Date.now() - fs.statSync(dump).mtimeMs > QUIET_MS) return false;
  try {
    return process.kill(Number(name.split('-')[1]), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function isSpent(dump: string): boolean {
  let recordings = 0;
  const problems = scanDump(dump, (kind) => {
    if (kind === RECORDING) recordings++;
    return true;
  });
  return recordings + problems.length === 0;
}

function overwrite(fd: number, bytes: Buffer, offset: number): void {
  for (let done = 0; done < bytes.length; ) done += fs.writeSync(fd, bytes, done, bytes.length - done, offset + done);
}

function eraseFrom(dump: string, entries: Entry[]): void {
  const isInUse = mayBeWritten(dump);
  const fd = fs.openSync(dump, 'r+');
  try {
    for (const { place, summary } of entries) {
      if (readSummary(place).id !== summary.id) throw new Error('it has changed since it was listed');
      overwrite(fd, encodeBlank(place.bytes), place.offset);
    }
  } finally {
    fs.closeSync(fd);
  }
  if (!isInUse && isSpent(dump)) fs.unlinkSync(dump);
}

/** A dump that is left with no recording is deleted too. */
export function erase(entries: Entry[]): void {
  const byDump = new Map<string, Entry[]>();
  for (const entry of entries) {
    const list = byDump.get(entry.place.dump);
    if (list) list.push(entry);
    else byDump.set(entry.place.dump, [entry]);
  }
  for (const [dump, list] of byDump) {
    try {
      eraseFrom(dump, list);
    } catch (error) {
      throw new DumpError(`cannot delete from ${dump}: ${reasonOf(error)}`);
    }
  }
}

/** Erases, and gives what puts each recording back in its place, byte for byte. */
export function eraseUndoably(entries: Entry[]): () => void {
  const records = new Map<Place, Buffer>();
  const whole = new Map<string, { bytes: Buffer; mode: number }>();
  try {
    for (const { place } of entries) {
      const { dump } = place;
      records.set(place, readBytes(place));
      if (!whole.has(dump)) whole.set(dump, { bytes: fs.readFileSync(dump), mode: fs.statSync(dump).mode });
    }
  } catch (error) {
    throw new DumpError(`cannot delete: ${reasonOf(error)}`);
  }
  const undo = (): void => {
    try {
      for (const [dump, { bytes, mode }] of whole) if (!fs.existsSync(dump)) fs.writeFileSync(dump, bytes, { mode });
      for (const [place, bytes] of records) putBack(place, bytes);
    } catch (error) {
      throw new DumpError(`cannot bring the recordings back: ${reasonOf(error)}`);
    }
  };
  try {
    erase(entries);
  } catch (error) {
    // No one would be able to undo the part that was done.
    undo();
    throw error;
  }
  for (const dump of whole.keys()) if (fs.existsSync(dump)) whole.delete(dump);
  return undo;
}

function putBack(place: Place, bytes: Buffer): void {
  const found = readBytes(place);
  if (found.equals(bytes)) return;
  if (!found.equals(encodeBlank(place.bytes))) throw new Error(`${place.dump} has been replaced`);
  const fd = fs.openSync(place.dump, 'r+');
  try {
    overwrite(fd, bytes, place.offset);
  } finally {
    fs.closeSync(fd);
  }
}
