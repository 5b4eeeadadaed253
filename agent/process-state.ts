import { getEnvironmentData, setEnvironmentData, threadId } from 'node:worker_threads';
import { findRuleText, parseRuleFile, type RuleFile, RuleFileError, type RuleText } from './config/rule-file.js';
import { WorkerEnds } from './ending/workers.js';
import { ActiveRule } from './rules/active-rule.js';
import { LoadedFiles } from './rules/loaded-files.js';
import { resolveScope, type Scope } from './rules/scope.js';

const KEY = 'seam-agent';

/** A rule's shared memory. The id tells a thread which of its rules an edit has left alone. */
export interface SharedRule {
  id: string;
  memory: SharedArrayBuffer;
}

/** What all threads of a process go by. An edit of the rule file gives a new one. */
export interface ProcessState {
  ruleFile: RuleFile;
  /** Why the rule file could not be used, as the process started. */
  mistake?: string;
  /** How many edits have taken effect. */
  edition: number;
  scope: Scope;
  rules: SharedRule[];
  /** The thread that read the rule file, and that watches it. */
  leader: number;
  loadedFiles: SharedArrayBuffer;
  workers: SharedArrayBuffer;
  /** See control/threads.ts. */
  threads: Int32Array;
}

/**
 * The first thread reads the rule file, and its workers inherit the result, whatever their folder and environment.
 * Gives undefined in a worker whose parent failed, and has already said why.
 */
export function joinProcess(): ProcessState | undefined {
  const inherited = getEnvironmentData(KEY) as ProcessState | 'failed' | undefined;
  if (inherited !== undefined) return inherited === 'failed' ? undefined : inherited;

  setEnvironmentData(KEY, 'failed');
  const { ruleFile, mistake } = readOrStandBy(findRuleText(process.cwd()));
  const state: ProcessState = {
    ruleFile,
    mistake,
    edition: 0,
    scope: resolveScope(ruleFile),
    rules: ruleFile.settings.rules.map((_, i) => ({ id: `0.${i}`, memory: ActiveRule.allocate() })),
    leader: threadId,
    loadedFiles: LoadedFiles.allocate(),
    workers: WorkerEnds.allocate(),
    threads: new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT)),
  };
  bequeath(state);
  return state;
}

/** Workers that this thread starts from now on get this state. */
export function bequeath(state: ProcessState): void {
  setEnvironmentData(KEY, state);
}

/** With a bad file, own code is still rewritten, so that mending the file needs no restart. */
function readOrStandBy(source: RuleText): { ruleFile: RuleFile; mistake?: string } {
  try {
    return { ruleFile: parseRuleFile(source) };
  } catch (error) {
    if (!(error instanceof RuleFileError)) throw error;
    // Where the user meant some files to be left alone and we cannot tell which, all are.
    const exclude = /excl/i.test(source.text) ? ['.'] : [];
    const idle = parseRuleFile({ ...source, givenRules: undefined, text: JSON.stringify({ rules: [], exclude }) });
    return { ruleFile: { ...idle, text: source.text, givenRules: source.givenRules }, mistake: error.summary };
  }
}
