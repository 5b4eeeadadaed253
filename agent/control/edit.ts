// What an edit of the rule file changes in a running process, and what it cannot.

import { packageOf } from '../../instrument/load/package-paths.js';
import type { RuleFile } from '../config/rule-file.js';
import type { ProcessState } from '../process-state.js';
import { ActiveRule } from '../rules/active-rule.js';
import { resolveScope } from '../rules/scope.js';
import type { ThreadAgent } from '../thread-agent.js';

/** These decide how files are loaded, and the app has loaded its files. */
const FIXED_KEYS = ['include', 'exclude', 'livePackages'] as const;

/** A rule whose keys are all as they were keeps its memory, wherever it has moved to in the list. */
export function editedState(state: ProcessState, edited: RuleFile): ProcessState {
  const before = state.ruleFile.settings;
  const fixed = Object.fromEntries(FIXED_KEYS.map((key) => [key, before[key]]));
  const ruleFile = { ...edited, settings: { ...edited.settings, ...fixed } };
  const edition = state.edition + 1;
  const unclaimed: (string | undefined)[] = before.rules.map((rule) => JSON.stringify(rule));
  const rules = ruleFile.settings.rules.map((rule, i) => {
    const at = unclaimed.indexOf(JSON.stringify(rule));
    if (at < 0) return { id: `${edition}.${i}`, memory: ActiveRule.allocate() };
    unclaimed[at] = undefined;
    return state.rules[at];
  });
  return { ...state, ruleFile, mistake: undefined, edition, scope: resolveScope(ruleFile), rules };
}

/** The parts of an edit, once adopted, that have not taken effect. */
export function needingRestart({ state, firstState, targets }: ThreadAgent, edited: RuleFile): string[] {
  const first = firstState.scope;
  const keys = FIXED_KEYS.filter(
    (key) => JSON.stringify(edited.settings[key]) !== JSON.stringify(firstState.ruleFile.settings[key]),
  );
  const rules = targets.rules.filter((rule) => {
    const { kind, file } = rule.matcher.method;
    if (kind === 'exports') {
      return (
        !first.methods.some((method) => method.kind === kind && method.file === file) || targets.isTooLateFor(rule)
      );
    }
    // The files of a workspace know their package only if it was named from the start.
    const isNamed = ({ name }: { name: string }): boolean => name === packageOf(file);
    return kind === 'own-package' && state.scope.links.some(isNamed) && !first.links.some(isNamed);
  });
  return [...keys.map((key) => `"${key}"`), ...rules.map(({ settings }) => `the rule ${settings.method}`)];
}
