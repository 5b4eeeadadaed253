import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { distance, nearest } from '../config/nearest.js';
import { isGlob } from './globs.js';
import { type MethodMatcher, methodOf } from './method.js';
import { OwnCode } from './own-code.js';
import type { Method, Scope } from './scope.js';
import type { Findings, Found } from './survey.js';

/** Why a rule matches nothing. */
export interface NoMatch {
  reason: string;
  /** Values for `method`, the likeliest first. */
  nearest: string[];
}

const IN_A_PACKAGE = '(code in a package counts only where "include" names the package)';

export function describeNoMatch({ reason, nearest }: NoMatch): string {
  return nearest.length > 0 ? `${reason}. Nearest: ${nearest.join(', ')}` : reason;
}

export function noSuchFunction(matcher: MethodMatcher, { files, functions, faults }: Findings): NoMatch {
  if (functions.length === 0 && faults.length > 0) return { reason: faults[0], nearest: [] };
  const { line, method } = matcher;
  const scoreOf = ({ module, fn }: Found): number =>
    line === undefined
      ? Math.min(1000, ...fn.names.map((name) => distance(method.name, name)))
      : Math.abs((matcher.lineOf(module, fn) ?? 0) - line);
  const where = files.length === 1 ? method.file : `the ${files.length} files of ${method.file}`;
  const what = line === undefined ? `no function ${method.name}` : `no function without a name on line ${line}`;
  const names = nearest(functions, scoreOf).map(({ module, fn }) => methodOf(module, fn));
  const hint = isGlob(method.file) ? ` ${IN_A_PACKAGE}` : '';
  return { reason: `there is ${what} in ${where}${hint}`, nearest: [...new Set(names)] };
}

export function noSuchExport({ file, name }: Method, exportPaths: string[]): NoMatch {
  return {
    reason: `${file} exports no function ${name} (add the package to "include" to reach the functions within it)`,
    nearest: nearest(exportPaths, (exportPath) => distance(name, exportPath)).map((found) => `${file}::${found}`),
  };
}

export function noSuchFile({ kind, file, name }: Method, scope: Scope, knownFiles: string[]): NoMatch {
  const absolute = path.resolve(scope.root, file);
  const module = new OwnCode(scope).classify(absolute);
  if (kind === 'path' && existsSync(absolute) && (!module || module.guest)) {
    return { reason: `${file} is not own code: see "include" and "exclude"`, nearest: [] };
  }
  if (isBuiltin(file))
    return { reason: `${file} is part of Node: name the function of yours that calls it`, nearest: [] };
  // A file of the right name in another folder is a likelier slip than its distance alone would say.
  const scoreOf = (known: string): number => Math.min(distance(file, known), 2 + 2 * distance(stem(file), stem(known)));
  const missing = kind === 'path' ? `there is no file ${file}` : `there is no file or package ${file}`;
  return {
    reason: isGlob(file) ? `no file of own code fits ${file} ${IN_A_PACKAGE}` : missing,
    nearest: nearest(knownFiles, scoreOf).map((known) => `${known}::${name}`),
  };
}

function stem(file: string): string {
  return path.posix.parse(file).name;
}
