// Control leaves inside code, and comes back.
import type { Site } from '../../instrument/rewrite/manifest.js';
import type { Matching, Operation } from '../../recording/events.js';
import { currentDrain } from './clock.js';
import { cursor, moveCursor } from './cursor.js';
import type { Frame, Watcher } from './frame.js';
import { admit } from './state/admit.js';
import type { Log } from './state/log.js';
import { give, resume } from './state/picture.js';

/** What one recording logs of an operation. Recordings that share a frame may see it differently. */
export interface Leaving {
  watcher: Watcher;
  op: Operation;
  target: unknown;
  self: unknown;
  args: unknown[];
  /** Own code that runs within it is impersonated too. */
  deaf?: boolean;
  /** Console output: nothing is logged, and nothing within it is observed. */
  muted?: boolean;
  /** The caller's continuation, which is no part of the recorded call. */
  detached?: boolean;
  matching?: Matching;
  ranBefore?: number;
  event?: number;
}

export interface OutsideCall {
  leavings: Leaving[];
  site: Site;
  outerNow: Frame | undefined;
  outerCall: OutsideCall | undefined;
}

export function logCall(log: Log, leaving: Leaving, [name, line]: Site, runs?: true): number {
  const { watcher, op, target, self, args, matching, ranBefore } = leaving;
  log.tape.depth = watcher.depth;
  log.tape.serving?.calls(name, target, args[0]);
  const snapshot = give(log, [...args, self, ...(log.entries.has(target) ? [] : [target])]);
  const at = log.tape.elapsed();
  return log.push({
    type: 'call',
    op,
    target,
    self,
    args,
    name,
    line,
    frame: watcher.record,
    at,
    snapshot,
    runs,
    matching,
    ranBefore,
  });
}

export function leave(frame: Frame, leavings: Leaving[], site: Site): OutsideCall {
  for (const leaving of leavings) {
    const { tape } = leaving.watcher;
    const { log } = tape;
    if (!log || leaving.muted) continue;
    try {
      leaving.event = logCall(log, leaving, site);
      log.calls.push(leaving.event);
      log.drain = currentDrain();
    } catch (error) {
      tape.fail(error);
    }
  }
  const call = { leavings, site, outerNow: cursor.now, outerCall: cursor.call };
  const staying = leavings.length < frame.watchers.length;
  const rest = staying && frame.watchers.filter((watcher) => !leavings.some((each) => each.watcher === watcher));
  moveCursor(rest ? frame.narrowedTo(rest) : undefined, call);
  return call;
}

export function comeBack(call: OutsideCall, value: unknown, threw: boolean): void {
  moveCursor(call.outerNow, call.outerCall);
  for (const { watcher, event, op, self } of call.leavings) {
    const { tape } = watcher;
    const { log } = tape;
    if (!log || event === undefined) continue;
    try {
      log.calls.pop();
      log.pushBoundary({ type: 'return', call: event, threw: threw || undefined, value, at: tape.elapsed() });
      if (op === 'get') admit(log, value, log.budget.result, log.entries.get(self), call.site[0]);
      else admit(log, value, log.budget.result, undefined, call.site);
      resume(log);
    } catch (error) {
      tape.fail(error);
    }
  }
}

/** Runs outside code on the frame's behalf, where the engine cannot be left to. */
export function runOutside<T>(call: OutsideCall, work: () => T): T {
  let value: T;
  try {
    value = work();
  } catch (error) {
    comeBack(call, error, true);
    throw error;
  }
  comeBack(call, value, false);
  return value;
}
