// The results of replays that gave none themselves.
import type { Difference, ReplayResult } from '../result.js';
import type { Ending } from './handle.js';

function unfinished(status: ReplayResult['status'], difference: Omit<Difference, 'before'>): ReplayResult {
  return { status, outcome: 'unfinished', differences: [{ ...difference, before: [] }], changedFiles: [], notes: [] };
}

export function timedOut(ms: number, where: Difference['where']): ReplayResult {
  const message = `The code was still running after ${ms} ms, and was stopped. If it is only slow, raise --timeout.`;
  return unfinished('different', { kind: 'timeout', message, where });
}

export function crashed({ how, stderr }: Ending): ReplayResult {
  if (/heap out of memory|invalid (array|table) (size|length)|invalid size error/i.test(stderr)) {
    return unfinished('different', { kind: 'exit', message: 'The code ran out of memory.' });
  }
  const result = unfinished('different', { kind: 'exit', message: `The process that ran the code ended with ${how}.` });
  return stderr.trim() ? { ...result, notes: [`Node wrote: ${stderr.trim().slice(-2000)}`] } : result;
}

export function notReplayed(reason: string): ReplayResult {
  return unfinished('incomplete', { kind: 'unrecorded', message: `It could not be replayed: ${reason}` });
}
