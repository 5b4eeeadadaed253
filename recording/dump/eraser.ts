// Deletes recordings from dumps. Each is overwritten where it is, so a writer that is appending loses nothing.
import fs from 'node:fs';
import path from 'node:path';
import type { Entry } from './catalog.js';
import { DumpError, reasonOf } from './error.js';
import { encodeBlank, RECORDING } from './format.js';
import { readSummary } from './reader.js';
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

function eraseFrom(dump: string, entries: Entry[]): void {
  const isInUse = mayBeWritten(dump);
  const fd = fs.openSync(dump, 'r+');
  try {
    for (const { place, summary } of entries) {
      if (readSummary(place).id !== summary.id) throw new Error('it has changed since it was listed');
      const blank = encodeBlank(place.bytes);
      for (let done = 0; done < blank.length; ) {
        done += fs.writeSync(fd, blank, done, blank.length - done, place.offset + done);
      }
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
