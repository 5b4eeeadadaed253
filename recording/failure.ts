// Whether a recorded call failed, and why. A summary of the first release has neither `failed` nor `cause`.
import type { Body, Cause, Recording, StackFrame, Summary } from './recording.js';
import { framesIn, placeOfCause } from './stack.js';
import { isRef } from './values.js';

export const isServerError = (status: number | undefined): boolean => status !== undefined && status >= 500;

export function hasFailed({ failed, outcome, http }: Summary): boolean {
  return failed === true || outcome === 'threw' || isServerError(http?.status);
}

/** The cause as far as a summary tells it. */
export function causeOf(summary: Summary): Cause | undefined {
  return summary.cause ?? (hasFailed(summary) ? summary.error : undefined);
}

/** The frames of the cause's stack, innermost first. */
export function causeFrames({ body, sources }: { body: Body; sources: Recording['sources'] }): StackFrame[] {
  if (body.cause) return body.cause.frames;
  return framesIn((isRef(body.result) && body.things[body.result[1]]?.stack) || '', sources);
}

/** The cause with its place, which a recording of the first release has only in its stack. */
export function placedCauseOf(recording: Recording): Cause | undefined {
  const cause = causeOf(recording.summary);
  return cause && { ...placeOfCause(causeFrames(recording), recording.sources), ...cause };
}
