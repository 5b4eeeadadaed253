import { posix } from 'node:path';
import { packageOf } from '../../instrument/load/package-paths.js';
import type { ModuleName } from '../../instrument/names.js';
import type { Matching } from '../../recording/events.js';
import { positioned } from '../config/argument-path.js';
import type { Impersonated } from '../config/impersonate.js';
import { splitMethod, withForwardSlashes } from '../config/syntax.js';
import type { OwnFunction, Target } from '../target.js';
import { nameTest } from './globs.js';
import { MethodMatcher } from './method.js';

/** Says yes or no, or gives a test where that depends on the classes of what the function is called on. */
type Verdict = boolean | ((classes: string[]) => boolean);

/** One matcher for a path and one for a package of that name. None for an entry that names no file. */
export function fileMatchers(method: string): MethodMatcher[] {
  if (!/::|[\\/]|\.[cm]?[jt]sx?$/.test(method)) return [];
  const { file: written, name } = splitMethod(method.includes('::') ? method : `${method}::*`);
  const file = posix.normalize(withForwardSlashes(written)).replace(/\/$/, '');
  const kinds = packageOf(file) === file ? (['path', 'own-package'] as const) : (['path'] as const);
  return kinds.map((kind) => new MethodMatcher({ kind, file, name }));
}

function methodTest(method: string): (module: ModuleName, fn: OwnFunction) => Verdict {
  if (method === '') return () => true;
  const matchers = fileMatchers(method);
  if (matchers.length > 0) return (module, fn) => matchers.some((matcher) => matcher.matches(module, fn));
  const fits = nameTest(method);
  return (_, fn) => fn.names.some(fits) || ((classes) => classes.some(fits));
}

/** The first entry that fits a function decides how its calls are matched. */
export function impersonationTest(entries: Impersonated[]): NonNullable<Target['impersonates']> {
  const tests = entries.map((entry) => ({
    entry,
    fitsMethod: methodTest(entry.method),
    fitsClass: entry.extends === '' ? undefined : nameTest(entry.extends),
  }));

  const candidatesFor = (module: ModuleName, fn: OwnFunction) =>
    tests.flatMap(({ entry, fitsMethod, fitsClass }) => {
      const verdict = fitsMethod(module, fn);
      if (!verdict) return [];
      const matching: Matching = {};
      if (entry.args) matching.paths = entry.args.map((path) => positioned(path, fn.params));
      if (entry.fallback) matching.fallback = true;
      const fits = (classes: string[]): boolean =>
        (verdict === true || verdict(classes)) && (!fitsClass || classes.some(fitsClass));
      return [{ fits, matching }];
    });

  // The recorder asks at every call of an own function, and globs are slow.
  const known = new WeakMap<OwnFunction, ReturnType<typeof candidatesFor>>();
  return (module, fn, classes) => {
    let candidates = known.get(fn);
    if (!candidates) {
      candidates = candidatesFor(module, fn);
      known.set(fn, candidates);
    }
    return candidates.find(({ fits }) => fits(classes))?.matching;
  };
}
