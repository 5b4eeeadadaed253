import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../agent/config/decode.js';
import { MockError, messageOf } from '../error.js';
import { readFile } from './check.js';
import { runScript } from './script.js';
import { readSettings, type Settings } from './settings.js';

const NAMES = ['js', 'mjs', 'cjs', 'json'].map((extension) => `seam.mock.${extension}`);

/** The paths that the mock files have, or would have: in the nearest folder from `cwd` up that has one, else in `cwd`. */
export function mockFilePaths(cwd: string): string[] {
  const pathsIn = (folder: string): string[] => NAMES.map((name) => path.join(folder, name));
  for (let folder = cwd; ; folder = path.dirname(folder)) {
    if (pathsIn(folder).some((file) => fs.existsSync(file))) return pathsIn(folder);
    // A file above the package belongs to someone else.
    if (fs.existsSync(path.join(folder, 'package.json')) || folder === path.dirname(folder)) return pathsIn(cwd);
  }
}

/** `:line`, where that can be told. An import's SyntaxError does not say. */
async function placeOf(error: unknown, file: string, text: string): Promise<string> {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const after = stack.split(path.basename(file))[1] ?? '';
  const line = /^(?:\?[\w=-]+)?(:\d+)/.exec(after)?.[1];
  if (line || !(error instanceof SyntaxError)) return line ?? '';
  try {
    const source = file.endsWith('.json') ? `(${text}\n)` : text;
    (await import('acorn')).parse(source, { ecmaVersion: 'latest', sourceType: 'module' });
    return '';
  } catch (found) {
    return `:${(found as { loc: { line: number } }).loc.line}`;
  }
}

/** `files` gets the further files that it is made of. */
export async function loadMockFile(file: string, files: Set<string>): Promise<Settings> {
  const text = decodeText(readFile(file));
  // An editor may empty a file before it writes it.
  if (text.trim() === '') throw new MockError(`${file} is empty`);
  let given: unknown;
  try {
    given = file.endsWith('.json') ? JSON.parse(text) : await runScript(file, text, files);
  } catch (error) {
    throw new MockError(`${file}${await placeOf(error, file, text)}: ${messageOf(error)}`);
  }
  return readSettings(given, path.dirname(file), file);
}
