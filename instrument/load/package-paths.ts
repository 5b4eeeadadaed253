import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

/** The package in `lodash`, `lodash/fp` or `@scope/name/part`. Undefined for what cannot name one. */
export function packageOf(specifier: string): string | undefined {
  return /^((?:@[\w.~-]+\/)?[\w~-][\w.~-]*)(?:\/[\w.~-]+)*$/.exec(specifier)?.[1];
}

/** The real folder of a package that the root can import. */
export function findPackage(root: string, name: string): string | undefined {
  // The trailing slash lets a package have the name of one of Node's modules, as `events` does.
  const folders = createRequire(path.join(root, 'index.js')).resolve.paths(`${name}/`) ?? [];
  const found = folders.map((folder) => path.join(folder, name)).find((folder) => existsSync(folder));
  return found && realpathSync(found);
}

/** Splits a path with forward slashes at its last `node_modules`. */
export function splitPackagePath(file: string): { name: string; file: string } | undefined {
  const parts = /^(?:.*\/)?(node_modules\/((?:@[^/]+\/)?[^/]+)(?:\/.*)?)$/s.exec(file);
  return parts ? { name: parts[2], file: parts[1] } : undefined;
}

/** With forward slashes on every system. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).replaceAll(path.sep, '/');
}

/** Of a path that `relativePath` gave. It is absolute where Windows has it on another drive. */
export function leadsOut(relative: string): boolean {
  return relative === '..' || relative.startsWith('../') || path.isAbsolute(relative);
}
