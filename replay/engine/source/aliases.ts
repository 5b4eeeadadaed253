// Follows a specifier such as `@/lib/prices` through the `paths` of the project's tsconfig.json.
import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import { findFile } from './files.js';

interface Options {
  baseUrl?: string;
  paths?: Record<string, string[]>;
}

function optionsOf(root: string): Options {
  try {
    return (
      parse(fs.readFileSync(path.join(root, 'tsconfig.json'), 'utf8').replace(/^\ufeff/, ''))?.compilerOptions ?? {}
    );
  } catch {
    return {};
  }
}

/** Gives the file from the root. */
export function findAliased(root: string, specifier: string): string | undefined {
  const { baseUrl, paths = {} } = optionsOf(root);
  const targets = Object.entries(paths).flatMap(([pattern, given]) => {
    const [start, end] = pattern.split('*');
    const fits = end === undefined ? specifier === start : specifier.startsWith(start) && specifier.endsWith(end);
    const middle = specifier.slice(start.length, specifier.length - (end?.length ?? 0));
    return fits && Array.isArray(given) ? given.map((target) => `${target}`.replace('*', () => middle)) : [];
  });
  return [...targets, ...(baseUrl === undefined ? [] : [specifier])]
    .map((target) => findFile(root, 'tsconfig.json', `./${path.posix.join(baseUrl ?? '.', target)}`))
    .find(Boolean);
}
