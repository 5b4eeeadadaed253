// Whether the recorded failure is gone. That is said only of a run that came to its end, and could have shown it.
import { isServerError, placedCauseOf } from '../../../recording/failure.js';
import type { Cause, Source } from '../../../recording/recording.js';
import type { ReplayResult } from '../../result.js';
import type { AssumedCall } from '../assume/results.js';
import { errorOf, isRecordedAs } from '../errors.js';
import { whereIn } from '../program.js';
import type { Run } from '../root-call.js';
import type { Session } from '../session.js';
import { traceOf } from '../stacks.js';

type Verdict = NonNullable<ReplayResult['failure']>;

/** What V8 says of a mistake in the code, as against bad input. To catch one of these is not to mend it. */
const MISTAKE = /^Cannot (read|set|destructure|convert|access) |is not (a function|a constructor|iterable|defined)/;

function isCause(session: Session, error: unknown): boolean {
  const { cause } = session.failure.recorded;
  const { name, message } = session.failure.describe(error);
  if (isRecordedAs(session, error, session.recording.body.cause?.value)) return true;
  return name === cause?.name && message === cause.message;
}

/** The error by which this run fails, or `{}` where it fails by none. */
function failureOf({ failure, recording, timeline }: Session, { ending }: Run): { value?: unknown } | undefined {
  const { response, raised, escaped } = failure;
  const { http } = recording.summary;
  if (escaped) return escaped;
  if (!http) return ending?.threw ? ending : raised;
  response.look();
  if (isServerError(response.status)) return raised ?? {};
  // Without a 5xx, the recorded failure was the error itself.
  return isServerError(http.status ?? 500) ? undefined : (timeline.deliveries.handlers.failure ?? raised);
}

/** A call whose real answer could bring the failure back, though the run went on without it. */
function doubtfulCall(session: Session, { isUnfinished }: Run): [AssumedCall, what?: string] | undefined {
  const { failure, assumptions, calls, recording, timeline, world } = session;
  const { listeners } = assumptions.callbacks;
  const isLost = timeline.undelivered().some((index) => index < failure.recorded.at);
  const waiting = listeners.find(
    ({ event, fn }) => holdsFailedLine(session, fn) || (event !== 'error' && (isLost || isUnfinished())),
  );
  if (waiting) return [waiting.call, 'an event for'];
  if (failure.emitterUse) return [failure.emitterUse];
  // The recorded call that went wrong is no longer made, and another may have taken its place.
  const dropped = calls.missing().filter((index) => index < failure.recorded.at && failure.recorded.gaveError(index));
  const receivers = dropped
    .map((index) => recording.body.events[index])
    .map((event) => event.type === 'call' && world.idIn(event.self));
  const isInItsPlace = ({ question, wasAwaited, callee, where }: AssumedCall): boolean =>
    !failure.response.isPartOf(question) &&
    !failure.recorded.continuations.has(question.target ?? -1) &&
    isNewInSource(session, callee, where?.file) &&
    (wasAwaited || receivers.includes(world.idOf(question.self)));
  const substitute = dropped.length > 0 ? assumptions.calls.find(isInItsPlace) : undefined;
  return substitute && [substitute];
}

/** Whether an edit has added a call of this name. One that was there before is only the rest of the code. */
function isNewInSource({ recording, program }: Session, callee: string, file = ''): boolean {
  const module = program.named(file);
  if (module instanceof Error || module.index === undefined) return true;
  const [now, before] = [module.outline.source, recording.sources[module.index]];
  const count = ({ code }: Source, name: string): number => code.split(`${name}(`).length;
  return [callee, callee.replace(/^.*\./, '')].some((name) => count(now, name) > count(before, name));
}

/** An edit may only have moved the bug into a function that this run did not call. */
function holdsFailedLine(session: Session, fn: unknown): boolean {
  const { recording, assumptions } = session;
  const { file = '', line = 0 } = placedCauseOf(recording) ?? {};
  const text = recording.sources.map((source) => whereIn(source, file, line)?.text.trim()).find(Boolean);
  const plain = (code: string): string => code.replace(/\$seam\.\w+|[\s();]/g, '');
  return (
    typeof fn === 'function' && text !== undefined && plain(assumptions.callbacks.textOf(fn)).includes(plain(text))
  );
}

function whyNotGone(session: Session, run: Run): string | undefined {
  const { failure, timeline, assumptions, calls } = session;
  if (timeline.isOwedFrom(failure.recorded.at))
    return 'It ended without waiting for an answer that came before the recorded failure.';
  if ([...assumptions.clock.timers].some(({ callback }) => holdsFailedLine(session, callback)))
    return 'The line that failed is now in a timer that has not run.';
  if (!run.ending || timeline.deliveries.handlers.areWaiting) return 'It did not run to its end.';
  if (failure.response.mustBeSent && !failure.response.isSent && !failure.hasContinued && !failure.raised)
    return 'It ended with no response that replay can see, so the request may hang.';
  if (failure.response.isBuilt && !timeline.deliveries.handlers.hasReturned && !failure.raised)
    return 'It built a response, and no handler returned that.';
  const { mustBeBuilt, isBuilt, isSent } = failure.response;
  if (mustBeBuilt && timeline.deliveries.handlers.hasAnswered && !isBuilt && !isSent && !failure.raised)
    return 'It returned plain data, where the framework takes a response.';
  const isAnsweredFirst = failure.response.isSent && calls.missing().length > 0;
  if (!failure.recorded.isOwnDoing && !isAnsweredFirst)
    return 'The failure arose outside your code, which replay does not run. Name that package in "include", and record again.';
  return undefined;
}

function verdictOf(session: Session, run: Run): [Verdict, error?: unknown] {
  const { failure, differences, assumptions, recording, notes, calls } = session;
  const isAsRecorded = differences.length === 0 && assumptions.listed.length === 0;
  if (isAsRecorded && (!assumptions.areAllowed || !failure.recorded.isOwnDoing)) return ['remains'];
  const failing = failureOf(session, run);
  const errors = [...failure.arisen, ...(failing && 'value' in failing ? [failing.value] : [])];
  const again = errors.findIndex((error) => isCause(session, error));
  const cause = errors[again];
  const isSlip = (error: unknown): boolean => MISTAKE.test(failure.describe(error).message);
  const isMistake = again >= 0 && isSlip(cause) && errorOf(session, cause).name !== 'Error';
  if (again >= 0 && (failing || isMistake || recording.body.cause?.how === 'caught')) return ['remains', cause];
  // An error of the outside's may come again unseen, where one of own code's would not.
  const isOwnCause = failure.recorded.cause !== undefined && !failure.recorded.cause.package && errors.length > 0;
  if (isAsRecorded && failing && !failure.escaped && !isOwnCause) return ['remains'];
  // What follows a value that the recording lacks proves nothing.
  if (!assumptions.areAllowed || differences.some(({ kind }) => kind === 'unrecorded' || kind === 'source'))
    return ['unknown'];
  if (failing && !failure.packageErrors.has(failing.value))
    return [
      failure.recorded.cause || errors.length > 0 ? 'other' : 'remains',
      errors.findLast(isSlip) ?? errors.at(-1),
    ];
  const [call, what] =
    (failing ? [failure.packageErrors.get(failing.value)] : session.halted ? [] : doubtfulCall(session, run)) ?? [];
  if (call) assumptions.reportNeed(call, what);
  if (call || session.halted) return ['unknown'];
  const why = whyNotGone(session, run);
  if (why) notes.add(why);
  if (why) return [!failure.recorded.isOwnDoing && calls.missing().length === 0 && again >= 0 ? 'remains' : 'unknown'];
  if (again >= 0) notes.add(`The ${errorOf(session, cause).name} still arises, and the code now handles it.`);
  if (recording.summary.http && failure.hasContinued && !failure.response.isSent && !failure.raised)
    notes.add('It passes the request on. Handlers that the failed request did not reach are not replayed.');
  if (failure.response.isImplied && failure.raised)
    assumptions.addLast(
      `the framework answers ${failure.response.status} for the ${failure.describe(failure.raised.value).name}`,
    );
  return ['gone'];
}

/** Call it once all differences are reported. */
export function judgeFailure(session: Session, run: Run): Pick<ReplayResult, 'failure' | 'cause' | 'causeNow'> {
  if (!session.failure.recorded.hasFailed) return {};
  const cause = placedCauseOf(session.recording);
  const [failure, error] = verdictOf(session, run);
  if (failure !== 'remains' && failure !== 'other') return { failure, cause };
  const { where } = traceOf(error);
  const { name, message } = session.failure.describe(error);
  const isOwn = error !== undefined && (where !== undefined || failure === 'other');
  const now: Cause | undefined = isOwn
    ? { name, message, ...(where && { file: where.file, line: where.line }) }
    : undefined;
  return { failure, cause, causeNow: now ?? (failure === 'remains' ? cause : undefined) };
}
