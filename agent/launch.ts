import { isMainThread, parentPort } from 'node:worker_threads';
import { RuleFileError } from './config/rule-file.js';
import { existsSync, realpathSync } from './disk.js';
import { Log, reasonOf } from './log.js';
import { joinProcess } from './process-state.js';
import { isAgentFile } from './rules/own-code.js';
import { markRunning, running } from './running.js';

function isWanted(): boolean {
  const isHooksThread = !isMainThread && parentPort === null;
  if (isHooksThread || running()) return false;
  // NODE_OPTIONS also reaches the seam-agent command and its replay process.
  const script = process.argv[1];
  return !(script && existsSync(script) && isAgentFile(realpathSync(script)));
}

/** Starts the agent in this thread, if it can. It never throws. */
export function launch(): void {
  const log = new Log();
  try {
    if (!isWanted()) return;
    const mark = markRunning();
    const state = joinProcess();
    if (!state) return;
    const { ruleFile, mistake } = state;
    log.follow(ruleFile);
    if (isMainThread && state.rules.length === 0 && !ruleFile.settings.store) {
      log.warn(
        mistake ? `the app runs unrecorded: ${mistake}` : `${ruleFile.path} has no rules, so only seams can record`,
      );
    }
    mark.agent = (require('./start.js') as typeof import('./start.js')).startAgent(state, log);
  } catch (error) {
    const reason = error instanceof RuleFileError ? error.summary : `the agent failed to start: ${reasonOf(error)}`;
    log.warn(`the app runs unrecorded: ${reason}`);
  }
}
