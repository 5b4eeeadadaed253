// The results of replays that gave none themselves.
import { causeOf, hasFailed, placedCauseOf } from '../../recording/failure.js';
import type { Recording, Summary } from '../../recording/recording.js';
import type { Difference, ReplayResult } from '../result.js';
import type { Ending } from './handle.js';
import type { Edits } from './protocol.js';
import { recordedStart } from './stuck-line.js';

const UNCHANGED =
  'The code is as it was recorded, so the recording lacks something that it depends on, or the machine stopped it.';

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

export function neverPrepared(ms: number): ReplayResult {
  return notReplayed(`its code, or a package that it needs, was still loading after ${ms / 1000} s.`);
}

/** Adds what is known of the recording and of the code to one of the results above. Only edited code can differ. */
export function inContext(
  result: ReplayResult,
  summary: Summary,
  recording: Recording | undefined,
  edits: Edits | undefined,
): ReplayResult {
  const start = edits ? edits.where : recording && recordedStart(recording);
  const cause = recording ? placedCauseOf(recording) : causeOf(summary);
  return {
    ...result,
    ...(result.status === 'different' && !edits && { status: 'incomplete', notes: [...result.notes, UNCHANGED] }),
    ...(hasFailed(summary) && { failure: 'unknown' }),
    ...(cause && { cause }),
    differences: result.differences.map((each) => ({ ...each, where: each.where ?? start })),
    changedFiles: edits?.changedFiles ?? [],
  };
}
