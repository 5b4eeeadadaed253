import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import {
  findPackage,
  leadsOut,
  packageOf,
  relativePath,
  splitPackagePath,
} from '../../instrument/load/package-paths.js';
import type { RewrittenModule } from '../../instrument/load/policy.js';
import { distance, nearest } from '../config/nearest.js';
import type { Relatives } from '../relatives.js';
import { isGlob } from './globs.js';
import { LoadedFiles } from './loaded-files.js';
import type { MethodMatcher } from './method.js';
import { describeNoMatch, type NoMatch, noSuchExport, noSuchFile, noSuchFunction } from './no-match.js';
import { isAgentFile, OwnCode } from './own-code.js';
import type { Scope } from './scope.js';
import { Survey } from './survey.js';

/** What a process has seen by its end. */
export interface Run {
  scope: Scope;
  loadedFiles: SharedArrayBuffer;
  exportsSeen: Map<string, Set<string>>;
  relatives: Relatives;
}

export function explainUnrouted(route: string, requests: string[]): string {
  const noMatch = { reason: 'no request fitted it', nearest: nearest(requests, (request) => distance(route, request)) };
  return `the rule ${route} matched nothing: ${describeNoMatch(noMatch)}`;
}

/** The warnings for rules that gave no target. A rule that another process may have matched gets none. */
export function explainUnmatched(matchers: MethodMatcher[], run: Run): string[] {
  const loaded = new LoadedFiles(run.loadedFiles);
  if (loaded.isFull) return [];
  const ownCode = new OwnCode(run.scope);
  const files = loaded.list().flatMap((path) => {
    const module = ownCode.classify(path);
    return module ? [{ path, module }] : [];
  });
  const modules = files.map(({ module }) => module);
  const ownFiles = files.filter(({ module }) => !module.guest);
  const survey = new Survey(run.scope.root, ownFiles);
  const { isForked, mayHaveOthers } = run.relatives;
  if (files.length === 0 && matchers.length > 0 && !isForked && !mayHaveOthers) return explainNoOwnCode(run.scope);

  return matchers.flatMap((matcher) => {
    const noMatch = explain(matcher, run, survey, modules);
    const { file, name } = matcher.method;
    return noMatch ? [`the rule ${file}::${name} matched nothing: ${describeNoMatch(noMatch)}`] : [];
  });
}

/** The app's entry point lies in a package, or outside the root. */
function explainNoOwnCode({ root }: Scope): string[] {
  const [, entry] = process.argv;
  if (entry === undefined || !existsSync(entry)) return [];
  const real = realpathSync(entry);
  const file = relativePath(root, real);
  const place = splitPackagePath(file)?.name ?? (leadsOut(file) ? path.posix.dirname(file) : undefined);
  if (place === undefined || isAgentFile(real)) return [];
  return [`no own code ran, so no function was recorded: add ${JSON.stringify(place)} to "include" in the rule file`];
}

function explain(matcher: MethodMatcher, run: Run, survey: Survey, loaded: RewrittenModule[]): NoMatch | undefined {
  const { method } = matcher;
  if (method.kind === 'exports') {
    const exportPaths = run.exportsSeen.get(method.file);
    const isLoaded = exportPaths !== undefined || loaded.some((module) => module.package === method.file);
    return isLoaded ? noSuchExport(method, [...(exportPaths ?? [])]) : explainUnloaded(matcher, run, survey);
  }
  const findings = survey.search(matcher);
  // The function is there, and was never called.
  if (findings.matches.length > 0) return undefined;
  const { isForked, mayHaveOthers } = run.relatives;
  // Another process may have loaded other files that the glob fits.
  if (isGlob(method.file) && (isForked || mayHaveOthers)) return undefined;
  return findings.files.length > 0 ? noSuchFunction(matcher, findings) : explainUnloaded(matcher, run, survey);
}

function explainUnloaded({ method }: MethodMatcher, { scope, relatives }: Run, survey: Survey): NoMatch | undefined {
  // A process that ran no own code is a tool, such as npm.
  if (relatives.isForked || survey.files.length === 0) return undefined;
  const noFile = noSuchFile(method, scope, survey.knownFiles());
  const absolute = path.resolve(scope.root, method.file);
  const couldLoad =
    method.kind === 'path'
      ? isGlob(method.file) || (existsSync(absolute) && new OwnCode(scope).classify(absolute) !== undefined)
      : findPackage(scope.root, packageOf(method.file) ?? method.file) !== undefined;
  if (!couldLoad) return noFile;
  if (relatives.mayHaveOthers) return undefined;
  return { reason: `the app never loaded ${method.file}`, nearest: method.kind === 'path' ? noFile.nearest : [] };
}
