import { type Dirent, existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { findPackage, packageOf, splitPackagePath } from '../../instrument/load/package-paths.js';
import { isGlob } from './globs.js';
import { OwnCode } from './own-code.js';
import { packagesNamedBy, type Scope } from './scope.js';
import type { OwnFile } from './survey.js';

/** Every file of own code on the disk, as far as that can be told without running the app. */
export function findOwnFiles(scope: Scope): OwnFile[] {
  const { root, include, methods, links } = scope;
  const named = [...include, ...methods.map(({ file }) => file)];
  const packages = named
    .flatMap((entry) => packagesNamedBy(root, entry))
    .flatMap((name) => findPackage(root, name) ?? links.find((link) => link.name === name)?.folder ?? []);
  // The walk from the root passes over hidden folders and what is above it, unless the rule file points there.
  const pointedAt = named
    .filter((entry) => !splitPackagePath(entry) && packageOf(entry) !== entry)
    .map((entry) => path.resolve(root, fixedPart(entry)));

  const ownCode = new OwnCode(scope);
  const files = new Set([...new Set([root, ...pointedAt, ...packages])].flatMap(filesAt));
  return [...files].sort().flatMap((file) => {
    const module = ownCode.classify(file);
    return module && !module.guest ? [{ path: file, module }] : [];
  });
}

/** `src/api/*.js` → `src/api` */
function fixedPart(pattern: string): string {
  const parts = pattern.split('/');
  const firstGlob = parts.findIndex(isGlob);
  return firstGlob < 0 ? pattern : parts.slice(0, firstGlob).join('/');
}

/** A file that is named outright counts whatever its extension: `bin/www` has none. */
function filesAt(start: string): string[] {
  if (!existsSync(start)) return [];
  return statSync(start).isDirectory() ? walk(start) : [start];
}

function walk(folder: string): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' || entry.name.startsWith('.') ? [] : walk(file);
    return entry.isFile() && /\.[cm]?[jt]sx?$/.test(entry.name) && !/\.d\.[cm]?ts$/.test(entry.name) ? [file] : [];
  });
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // What cannot be listed, such as a database's volume, is not where the app loads code from.
    return [];
  }
}
