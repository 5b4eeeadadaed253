// How the seam API finds the agent of its thread. Each has its own copy of this file, so the link is on `process`.
import type { RuleFile } from './config/rule-file.js';
import type { Recorder } from './target.js';

const LOADED = Symbol.for('seam-agent.loaded');

export interface Running {
  /** Missing where the agent did not start. */
  agent?: { recorder: Recorder; state: { ruleFile: RuleFile } };
}

export function running(): Running | undefined {
  return Reflect.get(process, LOADED);
}

/** A second installed copy of the package sees this too, and stays out. */
export function markRunning(): Running {
  const value: Running = {};
  Object.defineProperty(process, LOADED, { value });
  return value;
}
