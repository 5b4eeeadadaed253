import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { loadRuleFile, type RuleFile } from './config/rule-file.js';
import { WorkerEnds } from './ending/workers.js';
import { ActiveRule } from './rules/active-rule.js';
import { LoadedFiles } from './rules/loaded-files.js';
import { resolveScope, type Scope } from './rules/scope.js';

const KEY = 'seam-agent';

/** What all threads of a process go by. */
export interface ProcessState {
  ruleFile: RuleFile;
  scope: Scope;
  /** Shared memory for each rule. */
  rules: SharedArrayBuffer[];
  loadedFiles: SharedArrayBuffer;
  workers: SharedArrayBuffer;
}

/**
 * The first thread reads the rule file, and its workers inherit the result, whatever their folder and environment.
 * Gives undefined in a worker whose parent failed, and has already said why.
 */
export function joinProcess(): ProcessState | undefined {
  const inherited = getEnvironmentData(KEY) as ProcessState | 'failed' | undefined;
  if (inherited !== undefined) return inherited === 'failed' ? undefined : inherited;

  setEnvironmentData(KEY, 'failed');
  const ruleFile = loadRuleFile(process.cwd());
  const state: ProcessState = {
    ruleFile,
    scope: resolveScope(ruleFile),
    rules: ruleFile.settings.rules.map(() => ActiveRule.allocate()),
    loadedFiles: LoadedFiles.allocate(),
    workers: WorkerEnds.allocate(),
  };
  setEnvironmentData(KEY, state);
  return state;
}
