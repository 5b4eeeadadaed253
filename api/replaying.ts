// What a shadow and `verify` share, where the function replays in another thread or process.
import type { FunctionPlace, ReplayRequest, ReplayResult } from '../replay/result.js';
import type { Outcome } from './errors.js';
import { judged, shown } from './mismatch.js';
import type { Settings } from './options.js';
import { ruleFileOf } from './workplace.js';

export function requestFor(settings: Settings, subject: FunctionPlace | undefined): ReplayRequest {
  const { comparator, ignore, resultsOnly } = settings;
  const by = typeof comparator === 'function' ? 'caller' : comparator;
  const comparing = { by, ignore, resultsOnly } as const;
  return { root: ruleFileOf(settings).root, asRecorded: false, subject, comparing, withRecorded: true };
}

/** A value comes from there as JSON gives it, and an error as its name and message. */
export function replayedOutcome({ outcome, value, error }: ReplayResult): Outcome | undefined {
  if (outcome === 'unfinished') return undefined;
  return error ? { threw: true, value: Object.assign(new Error(error.message), error) } : { threw: false, value };
}

/** Has the user's comparator, which cannot be sent along, judge a result. */
export function judgedByUser(result: ReplayResult, { comparator }: Settings): ReplayResult {
  const { status, outcome, recorded, value } = result;
  if (typeof comparator !== 'function' || status !== 'same' || outcome !== 'returned') return result;
  if (judged(comparator(recorded?.value, value)) === undefined) return result;
  const values = { recorded: shown(recorded?.value), actual: shown(value) };
  const difference = {
    kind: 'outcome',
    message: 'It returned another value.',
    ...values,
    before: [] as string[],
  } as const;
  return { ...result, status: 'different', differences: [difference] };
}
