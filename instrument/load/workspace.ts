// Reads package.json files, and finds the members of an npm, Yarn or pnpm workspace.
import fs from 'node:fs';
import path from 'node:path';

export type Manifest = Record<string, unknown>;

/** How far down `**` is followed in a workspace's patterns. */
const DEEPEST = 6;

function readText(file: string): string {
  const bytes = fs.readFileSync(file);
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** Throws where the folder has a package.json that cannot be read. */
export function readManifest(folder: string): Manifest {
  const file = path.join(folder, 'package.json');
  return fs.existsSync(file) ? Object(JSON.parse(readText(file))) : {};
}

/** One package's broken manifest must not hide the other packages. */
export function manifestOrNone(folder: string): Manifest {
  try {
    return readManifest(folder);
  } catch {
    return {};
  }
}

function declaredPatterns(folder: string): unknown {
  const file = path.join(folder, 'pnpm-workspace.yaml');
  try {
    if (fs.existsSync(file)) return (require('yaml') as typeof import('yaml')).parse(readText(file))?.packages;
  } catch {
    // The links in node_modules still show the packages.
  }
  const { workspaces } = manifestOrNone(folder);
  return Array.isArray(workspaces) ? workspaces : Object(workspaces).packages;
}

function foldersIn(folder: string): string[] {
  try {
    return fs
      .readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules' && !entry.name.startsWith('.'))
      .map(({ name }) => name);
  } catch {
    return [];
  }
}

/** The folders that a pattern can fit, from `root`. They go on from its part before the first glob. */
function candidatesFor(root: string, pattern: string): string[] {
  const parts = pattern.split('/');
  const firstGlob = parts.findIndex((part) => /[*?[{(]/.test(part));
  if (firstGlob < 0) return [pattern];
  const found: string[] = [];
  let level = [parts.slice(0, firstGlob).join('/')];
  for (let left = pattern.includes('**') ? DEEPEST : parts.length - firstGlob; left > 0; left--) {
    level = level.flatMap((above) => foldersIn(path.join(root, above)).map((name) => path.posix.join(above, name)));
    found.push(...level);
  }
  return found;
}

export interface Workspace {
  root: string;
  /** The folders of its packages. */
  members: string[];
}

/** The nearest workspace from a folder up. */
export function workspaceOf(folder: string): Workspace | undefined {
  const declared = declaredPatterns(folder);
  if (!Array.isArray(declared)) return path.dirname(folder) === folder ? undefined : workspaceOf(path.dirname(folder));
  const picomatch = require('picomatch') as typeof import('picomatch');
  const plain = (pattern: string): string => path.posix.normalize(pattern.replaceAll('\\', '/')).replace(/\/$/, '');
  const written = declared.map((pattern) => String(pattern).trim());
  const ignore = written.filter((pattern) => pattern.startsWith('!')).map((pattern) => plain(pattern.slice(1)));
  const members = written
    .filter((pattern) => !pattern.startsWith('!'))
    .map(plain)
    .flatMap((pattern) => {
      const fits = picomatch(pattern, { ignore });
      return candidatesFor(folder, pattern).filter((each) => fits(each));
    })
    .map((member) => path.join(folder, member))
    .filter((member) => fs.existsSync(path.join(member, 'package.json')));
  return { root: folder, members };
}
