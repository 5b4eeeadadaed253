// The entry for `node --import seam-agent` and `node --require seam-agent`. It never throws.
import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { isMainThread, parentPort } from 'node:worker_threads';
import { type RuleFile, RuleFileError } from './config/rule-file.js';
import { Log, reasonOf } from './log.js';
import { joinProcess } from './process-state.js';
import { isAgentFile } from './rules/own-code.js';

/** On `process`, so that a second installed copy of the package sees it too. */
const LOADED = Symbol.for('seam-agent.loaded');

function isWanted(): boolean {
  const isHooksThread = !isMainThread && parentPort === null;
  if (isHooksThread || LOADED in process) return false;
  // NODE_OPTIONS also reaches the seam-agent command and its replay process.
  const script = process.argv[1];
  return !(script && existsSync(script) && isAgentFile(realpathSync(script)));
}

function openLog({ root, settings }: RuleFile): Log {
  const { logFileName, logFileMaxSize: maxSize, maxLogFiles: maxFiles } = settings;
  return new Log(logFileName ? { path: path.resolve(root, logFileName), maxSize, maxFiles } : undefined);
}

function explain(error: unknown): string {
  if (!(error instanceof RuleFileError)) return `the agent failed to start: ${reasonOf(error)}`;
  const [first, ...others] = error.mistakes;
  return others.length === 0 ? first : `${first} (and ${others.length} more, which "seam-agent check" lists)`;
}

function preload(): void {
  let log = new Log();
  try {
    if (!isWanted()) return;
    Object.defineProperty(process, LOADED, { value: true });
    const state = joinProcess();
    if (!state) return;
    log = openLog(state.ruleFile);
    if (state.rules.length > 0) (require('./start.js') as typeof import('./start.js')).startAgent(state, log);
    else if (isMainThread) log.warn(`the app runs unrecorded: ${state.ruleFile.path} has no rules`);
  } catch (error) {
    log.warn(`the app runs unrecorded: ${explain(error)}`);
  }
}

preload();
