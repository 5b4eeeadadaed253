// What a test says about the failure of its recorded call: that it is gone, or that the test holds the code to it.
import { hasFailed, isServerError, placedCauseOf } from '../../recording/failure.js';
import type { Cause, Recording } from '../../recording/recording.js';
import { shorten } from '../../recording/render/primitive.js';
import type { ReplayResult } from '../result.js';
import { withRelativePaths } from './machine-paths.js';

export interface Standing {
  /** `crash` and `failure` are pinned: the call still fails. A `failure` may well be meant, as a refusal of bad input is. */
  kind: 'regression' | 'crash' | 'failure';
  /** `TypeError "…" at src/orders.js:12`, or `status 500` */
  cause: string;
}

/** Code throws these by mistake far more often than on purpose. */
const SLIPS = ['TypeError', 'ReferenceError', 'SyntaxError'];

function causeText({ name, message, file, line }: Cause): string {
  return [name, message && `"${shorten(message, 80)}"`, file && `at ${file}:${line}`].filter(Boolean).join(' ');
}

/** Gives undefined for a call that did not fail. */
export function standingOf(recording: Recording, replayed: ReplayResult, root: string): Standing | undefined {
  const { summary, body } = recording;
  if (!hasFailed(summary)) return undefined;
  const cause = replayed.causeNow ?? replayed.cause ?? placedCauseOf(recording);
  const status = summary.http?.status;
  const text = cause ? causeText(withRelativePaths(cause, root)) : status ? `status ${status}` : 'an error';
  if (replayed.failure === 'gone') return { kind: 'regression', cause: text };
  const isCrash =
    isServerError(replayed.response?.status ?? status) || body.root.uncaught || SLIPS.includes(cause?.name ?? '');
  return { kind: isCrash ? 'crash' : 'failure', cause: text };
}
