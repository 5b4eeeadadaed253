import fs from 'node:fs';
import type { Profiler } from 'node:inspector';
import path from 'node:path';
import v8 from 'node:v8';
import { threadId } from 'node:worker_threads';
import { type CoverageKey, KEY_FIELD } from './key.js';
import { originalRanges } from './original-ranges.js';

interface MapEntry {
  lineLengths: number[];
  data: { mappings: string; [KEY_FIELD]?: CoverageKey } | null;
}

/** What Node writes into the folder that NODE_V8_COVERAGE names. */
interface CoverageFile {
  result: Profiler.ScriptCoverage[];
  'source-map-cache'?: Record<string, MapEntry | null>;
}

/** The entry that Node would have made for the original, which is none for plain JavaScript. */
function originalEntry(entry: MapEntry | null): MapEntry | null {
  if (!entry?.data?.[KEY_FIELD]) return entry;
  const { [KEY_FIELD]: key, ...map } = entry.data;
  if (!key?.compiled) return null;
  return { ...entry, lineLengths: key.compiled.lineLengths, data: { ...map, mappings: key.compiled.mappings } };
}

function restoreFile(folder: string, name: string): void {
  const file = path.join(folder, name);
  const coverage = JSON.parse(fs.readFileSync(file, 'utf8')) as CoverageFile;
  const maps = coverage['source-map-cache'] ?? {};
  for (const script of coverage.result) {
    const key = maps[script.url]?.data?.[KEY_FIELD];
    if (key) script.functions = originalRanges(script.functions, key);
  }
  for (const url of Object.keys(maps)) maps[url] = originalEntry(maps[url]);
  fs.writeFileSync(file, JSON.stringify(coverage));
  // Node writes once more as it ends, with no counts for own code but with our maps. c8 keeps the last map by name.
  fs.renameSync(file, path.join(folder, name.replace('-', '-9999999999')));
}

/** Node writes coverage after the last JavaScript has run, so we have it written just before, and then correct it. */
export function restoreCoverageAtExit(folder: string, warn: (message: string) => void): void {
  let done = false;
  function restore(): void {
    if (done) return;
    done = true;
    try {
      v8.takeCoverage();
      const ours = new RegExp(`^coverage-${process.pid}-\\d+-${threadId}\\.json$`);
      for (const name of fs.readdirSync(folder)) if (ours.test(name)) restoreFile(folder, name);
    } catch (error) {
      warn(`The coverage of own code may be wrong, because it could not be corrected: ${(error as Error).message}`);
    }
  }

  // A listener could not run after those that the app adds later, and their code counts too.
  const original = process.emit;
  function emit(this: unknown, ...args: unknown[]): boolean {
    try {
      return Reflect.apply(original, this, args);
    } finally {
      if (args[0] === 'exit') restore();
    }
  }
  Object.defineProperty(process, 'emit', { value: emit, writable: true, configurable: true });
}
