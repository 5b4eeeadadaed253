import fs from 'node:fs';
import path from 'node:path';

/** Where Node finds a package from a folder. `require.resolve` would refuse one that exports no package.json. */
export function nearestPackage(name: string, from: string): string | undefined {
  const folder = path.join(from, 'node_modules', name);
  if (fs.existsSync(folder)) return folder;
  return path.dirname(from) === from ? undefined : nearestPackage(name, path.dirname(from));
}

/** pnpm links a workspace's package only where it is a direct dependency, so the root may not be able to import it. */
export function findSibling(root: string, name: string): string | undefined {
  return (require('./siblings.js') as typeof import('./siblings.js')).siblingsOf(fs.realpathSync(root)).get(name);
}

/**
 * A sibling comes first, since what is installed may be a copy that lacks the user's edits. pnpm keeps the packages
 * that the project does not depend on directly in a folder of its own.
 */
function packageFolder(name: string, root: string): string | undefined {
  return findSibling(root, name) ?? nearestPackage(name, root) ?? nearestPackage(`.pnpm/node_modules/${name}`, root);
}

/**
 * Where the working tree has the file that a recording calls `file`. That name comes from a dump, so it is refused
 * unless it stays under the root or in a package.
 */
export function workingPath(root: string, file: string): string {
  const parts = file.split('/');
  const isPlain = (part: string): boolean =>
    !/^\.{0,2}$|[\\\0]/.test(part) && !(process.platform === 'win32' && /:|^[. ]+$/.test(part));
  if (!parts.every(isPlain)) {
    throw new Error(
      `The recording names ${JSON.stringify(file)}, which is not a file under the root. ` +
        'If you trust the dump, replay it with --as-recorded.',
    );
  }
  if (parts[0] !== 'node_modules' || parts.length < 3) return path.join(root, ...parts);
  const end = parts[1].startsWith('@') ? 3 : 2;
  const name = parts.slice(1, end).join('/');
  const folder = packageFolder(name, root);
  if (!folder)
    throw new Error(`The package ${name} is not installed in ${root}. Install it, or replay with --as-recorded.`);
  return path.join(folder, ...parts.slice(end));
}
