// Judges a run against its recording.
import { version } from 'node:process';
import type { AnyNode } from 'acorn';
import { childrenOf, isFunction } from '../../instrument/syntax/parse.js';
import { isObject } from '../../recording/builtins.js';
import { isRef } from '../../recording/values.js';
import type { Difference, ReplayResult } from '../result.js';
import { Comparison } from './compare.js';
import { attempt, type Ending } from './deliveries.js';
import { explainMasking } from './masking.js';
import { whereAt } from './program.js';
import { render } from './render.js';
import type { Run } from './root-call.js';
import type { Session } from './session.js';
import { traceOf } from './stacks.js';

/** The function's only `return`, or else its head. */
function placeOfResult({ recording, world, functions }: Session, ofReturn: boolean): Difference['where'] {
  const { target } = recording.body.root;
  const code = isRef(target) ? world.thing(target[1]).code : undefined;
  const found = code && functions.locate(code);
  if (typeof found !== 'object') return undefined;
  const pending: AnyNode[] = childrenOf(found.unit.node);
  for (const node of pending) if (!isFunction(node)) pending.push(...childrenOf(node));
  const returns = pending.filter(({ type }) => type === 'ReturnStatement');
  return whereAt(found.place.module.outline, ofReturn && returns.length === 1 ? returns[0].start : found.unit.start);
}

function errorOf(session: Session, thrown: unknown): NonNullable<ReplayResult['error']> {
  if (!isObject(thrown)) return { name: typeof thrown, message: String(thrown) };
  const { summary, body } = session.recording;
  const isRecorded =
    isRef(body.result) && !session.world.thing(body.result[1]).inside && session.world.value(body.result) === thrown;
  const [name, message] = (['name', 'message'] as const).map((key) => {
    const { threw, value } = attempt(() => Reflect.get(thrown, key));
    return !threw && typeof value === 'string' ? value : isRecorded ? summary.error?.[key] : undefined;
  });
  const error = {
    name: name ?? 'object',
    message: (message ?? '').replace('$seam.resumed(...)', '(intermediate value)'),
  };
  const { frames } = traceOf(thrown);
  const id = session.world.idOf(thrown);
  const stack =
    frames.length > 0 && id === undefined
      ? [`${error.name}: ${error.message}`, ...frames].join('\n')
      : id === undefined
        ? undefined
        : session.world.thing(id).stack;
  return stack === undefined ? error : { ...error, stack };
}

function compareEnding(session: Session, { threw, value }: Ending): void {
  const { summary, body } = session.recording;
  if (body.result === undefined) return;
  const expected = session.world.expected(body.result);
  const recordedThrew = summary.outcome === 'threw';
  const text = (failed: boolean, each: unknown): string => {
    const error = failed && isObject(each) ? errorOf(session, each) : undefined;
    return error && error.name !== 'object'
      ? `throws ${error.name}: ${error.message}`
      : `${failed ? 'throws ' : ''}${render(session, each)}`;
  };
  const isError = recordedThrew && isObject(expected) && summary.error?.name !== 'object';
  const recorded =
    isError && summary.error?.message
      ? `throws ${summary.error.name}: ${summary.error.message}`
      : text(recordedThrew, expected);
  const actual = text(threw, value);
  const path = threw && isError ? undefined : new Comparison(session).leavesOtherwise(body.result, value, 'result');
  if (threw === recordedThrew && (isError ? recorded === actual : path === undefined)) return;
  const where = (threw && traceOf(value).where) || placeOfResult(session, true);
  let message = threw
    ? 'It threw another error.'
    : `It returned another value${path === 'result' ? '' : `: ${path} differs`}.`;
  if (threw !== recordedThrew) message = threw ? 'It threw, where the recorded call returned.' : 'It no longer throws.';
  session.report('outcome', message, { where, recorded, actual });
}

function reportUnfinished(session: Session): void {
  const { world, timeline, calls, recording } = session;
  const [waiting] = timeline.deliveries.unsettled();
  const where = placeOfResult(session, false);
  if (recording.summary.cut) return;
  if (waiting === undefined)
    session.report('outcome', 'It never finished: it waits for something that nothing settles.', { where });
  else if (calls.isPastFailure())
    session.report(
      'progress',
      `It got past the recorded failure, and waits for ${world.nameOf(waiting)}, which had not settled by then.`,
      { where },
    );
  else
    session.report(
      'unrecorded',
      `It waits for ${world.nameOf(waiting)}, which had not settled when the recording ended.`,
      { where },
    );
}

function jsonOf(session: Session, value: unknown): unknown {
  const { world } = session;
  function replacer(this: Record<string, unknown>, key: string, each: unknown): unknown {
    const id = isObject(this[key]) ? world.idOf(this[key]) : undefined;
    const thing = id === undefined ? undefined : world.thing(id);
    if (thing?.text !== undefined) return thing.text;
    if (thing?.handle && typeof Reflect.get(this[key] as object, 'toJSON') === 'function')
      throw new TypeError('its toJSON is outside');
    const unknowable =
      thing &&
      !thing.inside &&
      (thing.kind === 'opaque' || (/^(object|array|date|bytes)$/.test(thing.kind) && !thing.whole));
    if ((unknowable && each === this[key]) || (unknowable && each === undefined))
      throw new TypeError('the recording does not hold this value');
    return each;
  }
  const { threw, value: text } = attempt(() => JSON.stringify(value, replacer));
  return threw || text === undefined ? undefined : JSON.parse(text as string);
}

/** Whether anything that runs for real could be other than it was. */
function mayHaveChanged({ program, recording, differences }: Session): boolean {
  const isGone = differences.some(({ kind }) => kind === 'source');
  const isMasked = recording.body.masked !== undefined;
  return (
    isGone ||
    isMasked ||
    program.changedFiles.size > 0 ||
    recording.body.livePackages.length > 0 ||
    recording.sources.some((_, i) => program.isEdited(i))
  );
}

/** What an edit may have changed beyond the recording's end. */
function noteUnchecked({ recording: { body }, program, notes, timeline }: Session): void {
  if (program.changedFiles.size === 0) return;
  const called = new Set(
    body.events.map((event) =>
      event.type === 'callback' ? `${event.target}` : event.type === 'settle' ? `ref,${event.through}` : '',
    ),
  );
  const given = body.events.flatMap((event) =>
    event.type === 'call' ? event.args.map((arg) => ({ arg, event })) : [],
  );
  const uncalled = given.find(({ arg }) => {
    const thing = isRef(arg) ? body.things[arg[1]] : undefined;

    return thing?.inside && thing.kind === 'function' && !called.has(`ref,${thing.of}`);
  });
  if (uncalled)
    notes.add(
      `The function given to ${uncalled.event.name} had not been called when the recording ended, so an edit to it is not checked.`,
    );
  if (timeline.hasUnplayedSettlements())
    notes.add('It ended without waiting for a promise that the recorded call saw settle.');
}

export function judge(session: Session, run: Run): ReplayResult {
  const { ending, findings, yielded } = run;
  const { summary } = session.recording;
  const { timeline, calls, differences } = session;
  if (!session.halted && !summary.cut) {
    if (ending && !run.returnedAlike) compareEnding(session, ending);
    // What a failed call did to clear up is no loss once it no longer fails.
    const mended = ending && !ending.threw && calls.isPastFailure() && differences.length > 0;
    if (!mended) calls.reportMissing();
    if (!ending && differences.length === 0) reportUnfinished(session);
    const where = findings.length > 0 ? placeOfResult(session, false) : undefined;
    for (const { message, ...values } of findings) session.report('state', message, { ...values, where });
    const [undelivered] = differences.length === 0 ? timeline.undelivered() : [];
    if (undelivered !== undefined) timeline.deliveries.reportUndelivered(undelivered);
    const [unanswered] = differences.length === 0 ? timeline.deliveries.unanswered : [];
    if (unanswered) session.report('callback', `${unanswered.trim()} never settled.`);
  }
  session.functions.reportUnobservedEdits();
  if (differences.length === 0) noteUnchecked(session);
  const returned = ending && !ending.threw && isObject(ending.value) ? ending.value : undefined;
  if (returned && typeof Reflect.get(returned, 'then') === 'function') {
    session.notes.add(
      'It returned a thenable that its caller did not await at once, so what came of that is not recorded.',
    );
  }
  const unanswered = session.phantoms.takeUnanswered();
  if (unanswered) session.add(unanswered);
  if (summary.cut && !differences.some(({ message }) => message.includes(summary.cut as string))) {
    session.add({ kind: 'unrecorded', message: `The recording is cut, because ${summary.cut}.` });
  }
  const departs = !summary.cut && differences.some(({ kind }) => kind !== 'unrecorded');
  const isDifferent = departs && mayHaveChanged(session);
  if (departs && !isDifferent) {
    const node =
      session.recording.body.node === version
        ? ''
        : `, or Node ${version} behaves otherwise than ${session.recording.body.node}`;
    session.notes.add(`The code is as it was recorded, so the recording lacks something that it depends on${node}.`);
  }
  const result: ReplayResult = {
    status: differences.length === 0 ? 'same' : isDifferent ? 'different' : 'incomplete',
    outcome: ending && !session.halted ? (ending.threw ? 'threw' : 'returned') : 'unfinished',
    differences,
    changedFiles: [...session.program.changedFiles],
    notes: [...session.notes],
  };
  if (result.outcome === 'threw') result.error = errorOf(session, ending?.value);
  if (result.outcome === 'returned') {
    const value = yielded ?? ending?.value;
    Object.assign(result, { value: jsonOf(session, value), shown: render(session, value) });
  }
  explainMasking(session, result);
  return result;
}
