import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import {
  findPackage,
  leadsOut,
  packageOf,
  relativePath,
  splitPackagePath,
} from '../../instrument/load/package-paths.js';
import { findSibling } from '../../instrument/load/working-path.js';
import type { RuleFile } from '../config/rule-file.js';
import { splitMethod, withForwardSlashes } from '../config/syntax.js';
import { pathTest } from './globs.js';

/** A rule's `method`, once the disk has told what its file part is. */
export interface Method {
  /**
   * - `path`: a path or glob from the root.
   * - `own-package`: a package that is own code, whose every function can match.
   * - `exports`: any other package, of which only the exports can.
   * - `route`: a rule that names requests, and no function.
   */
  kind: 'path' | 'own-package' | 'exports' | 'route';
  file: string;
  name: string;
  exported?: boolean;
  unnamed?: boolean;
}

/** Everything that decides which files and functions are recorded. It is plain data, so threads can share it. */
export interface Scope {
  root: string;
  include: string[];
  exclude: string[];
  /** In the order of the rules. */
  methods: Method[];
  /** The named packages that Node finds outside any node_modules, as it does workspaces and `npm link`. */
  links: { name: string; folder: string }[];
}

export function resolveScope({ root, settings }: RuleFile): Scope {
  const include = settings.include.map((entry) => fromRoot(root, entry));
  const exclude = settings.exclude.map((entry) => fromRoot(root, entry));
  const methods = settings.rules.map(({ method, route, exported, unnamed }): Method => {
    if (route.length > 0) return { kind: 'route', file: '.', name: '' };
    const { file, name } = splitMethod(method);
    const written = withForwardSlashes(file);
    return namesPackage(root, written)
      ? { kind: 'exports', file: written, name, exported, unnamed }
      : { kind: 'path', file: fromRoot(root, written), name, exported, unnamed };
  });

  const ofPackages = methods.filter(({ kind }) => kind === 'exports');
  const links = findLinks(root, [...include, ...ofPackages.map(({ file }) => file)]);
  for (const method of ofPackages) {
    const name = packageOf(method.file) ?? method.file;
    const isWorkspace = links.some((link) => link.name === name && !leadsOut(relativePath(root, link.folder)));
    const isIncluded = include.some((entry) => splitPackagePath(entry)?.name === name || packageTest(entry)(name));
    if (isWorkspace || isIncluded) method.kind = 'own-package';
  }
  return { root, include, exclude, methods, links };
}

/** An entry of `include` read as a package's name, or as a glob of names such as `@acme/*`. */
export function packageTest(entry: string): (name: string) => boolean {
  // A path such as **/*.js must not take in a package because it is called chart.js.
  return /^(@|[^*/][^/]*$)/.test(entry) ? pathTest(entry) : () => false;
}

/** `app.js` is a valid package name and `decimal.js` is a package, so only the disk can tell them apart. */
function namesPackage(root: string, file: string): boolean {
  const name = packageOf(file);
  if (name === undefined || name === 'node_modules' || isFile(path.join(root, file))) return false;
  if (findPackage(root, name)) return true;
  // It may yet be a dependency's dependency, which the root cannot import.
  return !/\.[cm]?[jt]sx?$/.test(file) && !isBuiltin(file) && !existsSync(path.join(root, name));
}

function isFile(file: string): boolean {
  return existsSync(file) && statSync(file).isFile();
}

/** `./src/`, `/home/me/app/src` → `src` */
function fromRoot(root: string, written: string): string {
  if (!path.isAbsolute(written)) return path.posix.normalize(written).replace(/\/$/, '');
  return relativePath(root, existsSync(written) ? realpathSync(written) : written) || '.';
}

function findLinks(root: string, entries: string[]): Scope['links'] {
  const names = new Set(entries.flatMap((entry) => packagesNamedBy(root, entry)));
  return [...names].flatMap((name) => {
    const folder = findPackage(root, name) ?? findSibling(root, name);
    return folder && !splitPackagePath(relativePath(root, folder)) ? [{ name, folder }] : [];
  });
}

/** The packages that an entry names: one, or for `@acme/*` those of the scope. */
export function packagesNamedBy(root: string, written: string): string[] {
  const entry = splitPackagePath(written)?.name ?? written;
  const name = packageOf(entry);
  if (name !== undefined) return [name];
  const scope = /^@[\w.~-]+(?=\/|$)/.exec(entry)?.[0];
  const folder = scope && findPackage(root, scope);
  if (!folder) return [];
  return readdirSync(folder)
    .map((member) => `${scope}/${member}`)
    .filter(packageTest(entry));
}
