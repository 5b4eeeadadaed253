// The source that a replay runs: the working tree's, beside the recorded one. Both are kept between replays.
import fs from 'node:fs';
import path from 'node:path';
import { readWorkingSource } from '../../../instrument/load/working-source.js';
import { Outline } from '../../../instrument/syntax/outline.js';
import type { Source, Toolchain } from '../../../recording/recording.js';
import { Correspondence } from './correspondence.js';

const recorded = new Map<string, Outline>();
const working = new Map<string, { stamp: string; outline: Outline }>();
const correspondences = new WeakMap<Outline, WeakMap<Outline, Correspondence>>();

export function recordedOutline(source: Source): Outline {
  const known = recorded.get(source.hash);
  // A hash comes from a dump, and proves nothing.
  if (known?.source.code === source.code && known.source.file === source.file) return known;
  const outline = new Outline(source);
  recorded.set(source.hash, outline);
  return outline;
}

function stampOf(file: string): string | undefined {
  const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`;
}

/** Throws an error that says what is wrong, where the file is gone or does not compile. */
export function workingOutline(root: string, file: string, toolchain: Toolchain | undefined): Outline {
  const absolute = path.join(root, file);
  const stamp = stampOf(absolute);
  const known = working.get(absolute);
  if (known && known.stamp === stamp) return known.outline;
  const source = readWorkingSource(root, file, toolchain);
  const unchanged = known?.outline.source.code === source.code && known.outline.source.map === source.map;
  const outline = unchanged ? known.outline : parsed(source);
  working.set(absolute, { stamp: stamp ?? 'elsewhere', outline });
  return outline;
}

function parsed(source: Source): Outline {
  try {
    return new Outline(source);
  } catch (error) {
    throw new Error(`${source.file} does not parse: ${(error as Error).message}`);
  }
}

export function correspondenceOf(source: Source, now: Outline): Correspondence {
  const same = source.code === now.source.code && source.format === now.source.format;
  const old = same ? now : recordedOutline(source);
  const known = correspondences.get(now) ?? new WeakMap<Outline, Correspondence>();
  correspondences.set(now, known);
  if (!known.has(old)) known.set(old, new Correspondence(old, now));
  return known.get(old) as Correspondence;
}

const ENDINGS = ['', '.js', '.cjs', '.mjs', '.ts', '.cts', '.mts', '.tsx', '/index.js', '/index.ts'];

/** The file of code that a relative specifier names. */
export function findFile(root: string, from: string, specifier: string): string | undefined {
  const base = path.posix.join(path.posix.dirname(from), specifier);
  const candidates = [...ENDINGS.map((ending) => path.posix.join(base + ending)), base.replace(/js(x?)$/, 'ts$1')];
  return candidates.find(
    (file) => /\.[cm]?[jt]sx?$/.test(file) && fs.statSync(path.join(root, file), { throwIfNoEntry: false })?.isFile(),
  );
}

/** The text that the user wrote, for each file that a source was made from. */
export function originalTexts({ file, code, map }: Source): Map<string, string> {
  const texts = new Map([[file, code]]);
  const parsedMap: { sources?: string[]; sourcesContent?: (string | null)[] } = map ? JSON.parse(map) : {};
  parsedMap.sources?.forEach((name, i) => {
    const text = parsedMap.sourcesContent?.[i];
    if (typeof text === 'string') texts.set(name, text);
  });
  return texts;
}
