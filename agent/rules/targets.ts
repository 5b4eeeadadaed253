import type { ModuleName } from '../../instrument/names.js';
import type { OwnFunction, Target } from '../target.js';
import type { ActiveRule } from './active-rule.js';
import type { History, Keeper } from './history.js';
import type { LastCalls } from './last-calls.js';
import { methodOf } from './method.js';

function historyKind({ settings: { history, varied } }: ActiveRule) {
  if (history < 0) return (require('./last-calls.js') as typeof import('./last-calls.js')).LastCalls;
  return varied
    ? (require('./varied-calls.js') as typeof import('./varied-calls.js')).VariedCalls
    : (require('./first-calls.js') as typeof import('./first-calls.js')).FirstCalls;
}

/** This thread's targets: one for each function under each rule that matches it. */
export class Targets {
  /** For each package that a rule names, the exported functions that this thread has seen. */
  readonly exportsSeen = new Map<string, Set<string>>();
  /** Some of the requests that no rule fitted, as `GET /path`. */
  readonly pathsSeen = new Set<string>();
  readonly #keeper: Keeper;
  /** By rule and function. A module that is loaded again goes on with the history that it had. */
  #made = new Map<ActiveRule, Map<string, History>>();
  /** The lists that the wrappers of exports hold, and read at each call. */
  readonly #wrapped = new Map<string, { specifier: string; exportPath: string; targets: Target[] }>();

  constructor(rules: ActiveRule[], keeper: Keeper) {
    this.#keeper = keeper;
    this.setRules(rules);
  }

  get rules(): ActiveRule[] {
    return [...this.#made.keys()];
  }

  /** A rule that stays keeps its targets. */
  setRules(rules: ActiveRule[]): void {
    const before = this.#made;
    this.#made = new Map(rules.map((rule) => [rule, before.get(rule) ?? new Map()]));
    for (const [rule, targets] of before) {
      if (this.#made.has(rule) || rule.settings.history > 0) continue;
      for (const target of targets.values()) (target as LastCalls).retire();
    }
    for (const { specifier, exportPath } of this.#wrapped.values()) this.ofExport(specifier, exportPath);
  }

  ofFunction(module: ModuleName, fn: OwnFunction): Target[] {
    const rules = this.rules.filter(({ matcher }) => matcher.matches(module, fn));
    if (rules.length === 0) return [];
    const method = methodOf(module, fn);
    const key = JSON.stringify([method, module.file, fn.line, fn.original?.line]);
    return rules.map((rule) => this.#target(rule, key, method, fn.params));
  }

  ofExport(specifier: string, exportPath: string): Target[] {
    this.exportsSeen.set(specifier, (this.exportsSeen.get(specifier) ?? new Set<string>()).add(exportPath));
    const rules = this.rules.filter(({ matcher }) => matcher.matchesExport(specifier, exportPath));
    const method = `${specifier}::${exportPath}`;
    const targets = this.#wrapped.get(method)?.targets ?? [];
    targets.splice(0, targets.length, ...rules.map((rule) => this.#target(rule, method, method)));
    if (targets.length > 0) this.#wrapped.set(method, { specifier, exportPath, targets });
    return targets;
  }

  /** Each with the name that its recording gets. All requests of one rule share a history. */
  ofRequest(verb: string, url: string): { target: Target; method: string }[] {
    const found: { target: Target; method: string }[] = [];
    for (const rule of this.#made.keys()) {
      const method = rule.routes?.(verb, url);
      if (method) found.push({ target: this.#target(rule, '', rule.settings.method, ['req', 'res']), method });
    }
    return found;
  }

  /** Whether the rule names an export that the app already holds with no wrapper. */
  isTooLateFor({ matcher }: ActiveRule): boolean {
    const { file } = matcher.method;
    const seen = [...(this.exportsSeen.get(file) ?? [])];
    return seen.some((name) => matcher.matchesExport(file, name) && !this.#wrapped.has(`${file}::${name}`));
  }

  #target(rule: ActiveRule, key: string, method: string, params?: string[]): Target {
    const made = this.#made.get(rule) as Map<string, History>;
    let target = made.get(key);
    if (!target) {
      const Kind = historyKind(rule);
      target = new Kind(method, rule, this.#keeper, params);
      made.set(key, target);
      rule.noteMatch();
    }
    return target;
  }
}
