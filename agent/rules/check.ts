import { findPackage, packageOf } from '../../instrument/load/package-paths.js';
import type { RuleFile } from '../config/rule-file.js';
import type { Rule } from '../config/rule-keys.js';
import { splitMethod } from '../config/syntax.js';
import { reasonOf } from '../log.js';
import { fileMatchers } from './impersonate.js';
import { listExports } from './list-exports.js';
import { MethodMatcher, methodOf } from './method.js';
import { describeNoMatch, type NoMatch, noSuchExport, noSuchFile, noSuchFunction } from './no-match.js';
import { findOwnFiles } from './own-files.js';
import { resolveScope, type Scope } from './scope.js';
import { Survey } from './survey.js';

interface Matches {
  /** A package's export has no line. */
  matches: { method: string; line?: number }[];
  noMatch?: NoMatch;
  /** Only a running app can tell which requests it matches. */
  isRoute?: boolean;
  warnings: string[];
}

export interface RuleCheck extends Matches {
  method: string;
}

/** What each rule would match, found without running the app. */
export function checkRules(ruleFile: RuleFile): RuleCheck[] {
  const scope = resolveScope(ruleFile);
  const survey = new Survey(scope.root, findOwnFiles(scope));
  return ruleFile.settings.rules.map((rule, i) => {
    const matcher = new MethodMatcher(scope.methods[i]);
    const find = matcher.method.kind === 'exports' ? matchExports : matchFunctions;
    const found = rule.route.length > 0 ? { matches: [], isRoute: true, warnings: [] } : find(matcher, scope, survey);
    const warnings = [...found.warnings, ...idleKeys(rule), ...idleImpersonations(rule, scope, survey)];
    return { method: rule.method, ...found, warnings };
  });
}

function matchFunctions(matcher: MethodMatcher, scope: Scope, survey: Survey): Matches {
  const findings = survey.search(matcher);
  if (findings.files.length === 0) return none(noSuchFile(matcher.method, scope, survey.knownFiles()));
  if (findings.matches.length === 0) return none(noSuchFunction(matcher, findings));
  // A glob can reach one function both in its source and in the compiled output.
  const matches = new Map(
    findings.matches.map(({ module, fn }) => {
      const match = { method: methodOf(module, fn), line: fn.original?.line ?? fn.line };
      return [JSON.stringify(match), match];
    }),
  );
  return { matches: [...matches.values()], warnings: findings.faults };
}

function matchExports(matcher: MethodMatcher, scope: Scope, survey: Survey): Matches {
  const { method } = matcher;
  if (!findPackage(scope.root, packageOf(method.file) ?? method.file)) {
    return none(noSuchFile(method, scope, survey.knownFiles()));
  }
  let exportPaths: string[];
  try {
    exportPaths = listExports(scope.root, method.file);
  } catch (error) {
    return none({ reason: `${method.file} cannot be loaded: ${reasonOf(error)}`, nearest: [] });
  }
  const matches = exportPaths
    .filter((exportPath) => matcher.matchesExport(method.file, exportPath))
    .map((exportPath) => ({ method: `${method.file}::${exportPath}` }));
  return matches.length > 0 ? { matches, warnings: [] } : none(noSuchExport(method, exportPaths));
}

function none(noMatch: NoMatch): Matches {
  return { matches: [], noMatch, warnings: [] };
}

function idleKeys(rule: Rule): string[] {
  const needingException = (['caught', 'exitOnException'] as const)
    .filter((key) => rule[key] && rule.exception.length === 0 && (key === 'caught' || rule.status.length === 0))
    .map((key) => `${key} has no effect without exception: add "exception": "*"`);
  return rule.unnamed && splitMethod(rule.method).name !== '*'
    ? [...needingException, 'unnamed has no effect unless the name is *, as in "method": "src/**::*"']
    : needingException;
}

function idleImpersonations({ impersonate }: Rule, scope: Scope, survey: Survey): string[] {
  return impersonate.flatMap(({ method }) => {
    const misses = fileMatchers(method).map((matcher) => matchFunctions(matcher, scope, survey).noMatch);
    const noMatch = misses.includes(undefined) ? undefined : misses[0];
    return noMatch ? [`impersonate: ${describeNoMatch(noMatch)}`] : [];
  });
}
