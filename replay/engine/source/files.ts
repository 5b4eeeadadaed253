// The source that a replay runs: the working tree's, beside the recorded one. Both are kept between replays.

import fs from 'node:fs';
import path from 'node:path';
import { readWorkingSource } from '../../../instrument/load/working-source.js';
import { Outline } from '../../../instrument/syntax/outline.js';
import { alignSource } from '../../../recording/mask/align.js';
import type { Source, Toolchain } from '../../../recording/recording.js';
import { candidateFiles } from '../../../recording/specifiers.js';
import { Correspondence } from './correspondence.js';

const recorded = new Map<string, Outline>();
const working = new Map<string, { stamp: string; outline: Outline }>();
/** The working files that this batch of replays has found unchanged. */
const checked = new Set<string>();
const aligned = new WeakMap<Outline, { code: string; map?: string; outline: Outline }[]>();
const correspondences = new WeakMap<Outline, WeakMap<Outline, Correspondence>>();

export function recordedOutline(source: Source): Outline {
  const known = recorded.get(source.hash);
  // A hash comes from a dump, and proves nothing.
  if (known?.source.code === source.code && known.source.file === source.file) return known;
  const outline = new Outline(source);
  recorded.set(source.hash, outline);
  return outline;
}

function statOf(file: string): fs.BigIntStats | undefined {
  try {
    return fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  } catch {
    // Part of the path is a file.
    return undefined;
  }
}

function stampOf(file: string): string | undefined {
  const stats = statOf(file);
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`;
}

/** A batch of replays begins, and must see any edit. */
export function forgetCheckedFiles(): void {
  checked.clear();
}

/** Throws an error that says what is wrong, where the file is gone or does not compile. */
export function workingOutline(root: string, file: string, toolchain: Toolchain | undefined): Outline {
  const absolute = path.join(root, file);
  const known = working.get(absolute);
  if (known && checked.has(absolute)) return known.outline;
  const stamp = stampOf(absolute);
  if (known?.stamp === stamp) checked.add(absolute);
  if (known && known.stamp === stamp) return known.outline;
  const source = readWorkingSource(root, file, toolchain);
  const unchanged = known?.outline.source.code === source.code && known.outline.source.map === source.map;
  const outline = unchanged ? known.outline : parsed(source);
  working.set(absolute, { stamp: stamp ?? 'elsewhere', outline });
  return outline;
}

/** The working file with the recorded one's stand-ins. Each recorded process has other stand-ins, so few are kept. */
export function alignedOutline(now: Outline, source: Source): Outline {
  if (!source.masked) return now;
  const versions = aligned.get(now) ?? [];
  const known = versions.find(({ code, map }) => code === source.code && map === source.map);
  if (known) return known.outline;
  const text = alignSource(now.source, source);
  const outline = text === now.source ? now : parsed(text);
  aligned.set(now, [{ code: source.code, map: source.map, outline }, ...versions.slice(0, 7)]);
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

/** The file of code that a relative specifier names. */
export function findFile(root: string, from: string, specifier: string): string | undefined {
  return candidateFiles(from, specifier).find(
    (file) => /\.[cm]?[jt]sx?$/.test(file) && statOf(path.join(root, file))?.isFile(),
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
