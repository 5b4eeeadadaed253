import type { FunctionName, ModuleName } from '../../instrument/names.js';
import type { Target } from '../target.js';
import type { ActiveRule } from './active-rule.js';
import { createTarget, type Keeper } from './history.js';
import { methodOf } from './method.js';

/** This thread's targets: one for each function under each rule that matches it. */
export class Targets {
  /** For each package that a rule names, the exported functions that this thread has seen. */
  readonly exportsSeen = new Map<string, Set<string>>();
  readonly #rules: ActiveRule[];
  readonly #keeper: Keeper;
  /** A module that is loaded again goes on with the history that it had. */
  readonly #made = new Map<string, Target[]>();

  constructor(rules: ActiveRule[], keeper: Keeper) {
    this.#rules = rules;
    this.#keeper = keeper;
  }

  ofFunction(module: ModuleName, fn: FunctionName): Target[] {
    const rules = this.#rules.filter(({ matcher }) => matcher.matches(module, fn));
    const method = methodOf(module, fn);
    return this.#targets(JSON.stringify([method, module.file, fn.line, fn.original?.line]), method, rules);
  }

  ofExport(specifier: string, exportPath: string): Target[] {
    this.exportsSeen.set(specifier, (this.exportsSeen.get(specifier) ?? new Set<string>()).add(exportPath));
    const rules = this.#rules.filter(({ matcher }) => matcher.matchesExport(specifier, exportPath));
    const method = `${specifier}::${exportPath}`;
    return this.#targets(method, method, rules);
  }

  #targets(key: string, method: string, rules: ActiveRule[]): Target[] {
    if (rules.length === 0) return [];
    let targets = this.#made.get(key);
    if (!targets) {
      for (const rule of rules) rule.noteMatch();
      targets = rules.map((rule) => createTarget(method, rule, this.#keeper));
      this.#made.set(key, targets);
    }
    return targets;
  }
}
