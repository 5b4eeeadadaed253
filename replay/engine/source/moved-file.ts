// Finds a recorded file that has been renamed or moved, by its words.
import fs from 'node:fs';
import path from 'node:path';
import type { Source } from '../../../recording/recording.js';
import { likeness } from './correspondence.js';

const MOST_ENTRIES = 5000;
/** Shorter files are all alike. */
const SHORTEST = 300;
const LEAST_LIKENESS = 0.7;

function* filesUnder(root: string): Generator<string> {
  const folders = [''];
  let left = MOST_ENTRIES;
  for (const folder of folders) {
    for (const entry of fs.readdirSync(path.join(root, folder), { withFileTypes: true })) {
      if (left-- === 0) return;
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (entry.isDirectory()) folders.push(`${folder}${entry.name}/`);
      else if (entry.isFile()) yield folder + entry.name;
    }
  }
}

/** `text` is the file as it was on disk. Gives undefined unless exactly one file is much like it. */
export function findMovedFile(root: string, { file }: Source, text: string): string | undefined {
  if (text.length < SHORTEST || file.includes('node_modules/') || fs.existsSync(path.join(root, file)))
    return undefined;
  const isLike = (each: string): boolean => {
    const absolute = path.join(root, each);
    const ratio = fs.statSync(absolute).size / text.length;
    return ratio > 0.5 && ratio < 2 && likeness(text, fs.readFileSync(absolute, 'utf8')) > LEAST_LIKENESS;
  };
  try {
    const found = [...filesUnder(root)].filter((each) => path.extname(each) === path.extname(file) && isLike(each));
    return found.length === 1 ? found[0] : undefined;
  } catch {
    // A folder that cannot be read may hold another.
    return undefined;
  }
}
