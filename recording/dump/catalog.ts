import fs from 'node:fs';
import path from 'node:path';
import type { Summary } from '../recording.js';
import type { Listed } from '../store/store.js';
import { DumpError, reasonOf } from './error.js';
import { dumpsIn } from './folder.js';
import { type Place, RECORDING, SOURCE } from './format.js';
import { scanDump, type Visit } from './scan.js';

export interface Entry extends Listed {
  place: Place;
}

/** What some dumps hold, without any body or source. */
export interface Catalog {
  entries: Entry[];
  /** By key, across all of the dumps: one dump's copy of a source stands in for another's damaged one. */
  sources: Map<string, Place>;
  /** What could not be read. The dump's name and `problem` make a sentence. */
  problems: { dump: string; problem: string }[];
}

const OUTCOMES: unknown[] = ['returned', 'threw', 'unfinished'];
const LAST_TIME = 8.64e15;

export function isSummary(label: unknown): label is Summary {
  if (typeof label !== 'object' || label === null) return false;
  const { id, method, startedAt, durationMs, pid, threadId, outcome, error, cut, environment, http } = label as Summary;
  const { host, app, cause, traceId } = label as Summary;
  return (
    typeof id === 'string' &&
    typeof method === 'string' &&
    typeof startedAt === 'number' &&
    Math.abs(startedAt) <= LAST_TIME &&
    typeof durationMs === 'number' &&
    typeof pid === 'number' &&
    typeof threadId === 'number' &&
    OUTCOMES.includes(outcome) &&
    (error === undefined || (typeof error?.name === 'string' && typeof error.message === 'string')) &&
    (cause === undefined || (typeof cause?.name === 'string' && typeof cause.message === 'string')) &&
    (traceId === undefined || typeof traceId === 'string') &&
    (cut === undefined || typeof cut === 'string') &&
    (environment === undefined || typeof environment === 'string') &&
    (host === undefined || typeof host === 'string') &&
    (app === undefined || typeof app === 'string') &&
    (http === undefined || (typeof http?.method === 'string' && typeof http.url === 'string'))
  );
}

export function dumpsAt(location: string): string[] {
  try {
    const absolute = path.resolve(location);
    return fs.statSync(absolute).isDirectory() ? dumpsIn(absolute) : [absolute];
  } catch (error) {
    throw new DumpError(`cannot read ${location}: ${reasonOf(error)}`);
  }
}

/** Adds what one dump holds to the catalog, unnumbered and in the order of the file. It never throws. */
export function addDump(catalog: Catalog, dump: string): void {
  const visit: Visit = (kind, label, place) => {
    if (kind === RECORDING) {
      if (!isSummary(label)) return false;
      catalog.entries.push({ index: 0, summary: label, place });
    } else if (kind === SOURCE) {
      if (typeof label !== 'string') return false;
      // The newest copy is the last that pruning deletes.
      catalog.sources.set(label, place);
    }
    return true;
  };
  try {
    for (const problem of scanDump(dump, visit)) catalog.problems.push({ dump, problem });
  } catch (error) {
    catalog.problems.push({ dump, problem: `cannot be read: ${reasonOf(error)}` });
  }
}

/** Sorts in place. Those that started together keep their order, unless they go `thenById`. */
export function numbered<Each extends Listed>(entries: Each[], thenById = false): Each[] {
  entries.sort(
    ({ summary: a }, { summary: b }) => a.startedAt - b.startedAt || (thenById ? (a.id < b.id ? -1 : 1) : 0),
  );
  entries.forEach((entry, i) => {
    entry.index = i + 1;
  });
  return entries;
}

export const emptyCatalog = (): Catalog => ({ entries: [], sources: new Map(), problems: [] });

/** Reads a dump or a folder of dumps. Throws only where `location` itself cannot be read. */
export function readCatalog(location: string): Catalog {
  const catalog = emptyCatalog();
  for (const dump of dumpsAt(location)) addDump(catalog, dump);
  numbered(catalog.entries);
  return catalog;
}
