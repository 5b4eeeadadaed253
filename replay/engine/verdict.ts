// Judges a run against its recording.
import { version } from 'node:process';
import { types } from 'node:util';
import { isObject } from '../../recording/builtins.js';
import { isRef, type Value } from '../../recording/values.js';
import { stringForm } from '../likeness.js';
import type { ReplayResult } from '../result.js';
import { behaviourOf } from './behaviour.js';
import { Comparison } from './compare.js';
import { attempt, type Ending } from './ending.js';
import { errorOf } from './errors.js';
import { judgeFailure } from './failure/judge.js';
import { haltIfInvented } from './invented.js';
import { explainMasking } from './masking.js';
import { placeOfResult } from './places.js';
import { outsideReplay } from './realm.js';
import { render } from './render.js';
import type { Run } from './root-call.js';
import type { Session } from './session.js';
import { traceOf } from './stacks.js';

/** Gives the path to the difference. The user's own way to compare is for values that both calls returned. */
function resultDiffersAt(session: Session, recorded: Value, { threw, value }: Ending): string | undefined {
  const byText = (a: unknown, b: unknown): boolean => stringForm(a) === stringForm(b);
  const by = session.request.comparing?.by;
  const comparator = by === 'string' ? byText : by === 'caller' ? () => true : session.comparator;
  if (!comparator || threw || session.recording.summary.outcome === 'threw') {
    return new Comparison(session).leavesOtherwise(recorded, value, 'result');
  }
  const verdict = attempt(() => outsideReplay(() => comparator(session.world.expected(recorded), value)));
  if (verdict.threw || types.isPromise(verdict.value)) {
    const fault = verdict.threw
      ? `threw ${errorOf(session, verdict.value).message}`
      : 'gave a promise, not true or false';
    session.report('unrecorded', `The results could not be compared: the comparator ${fault}.`);
  }
  return verdict.value ? undefined : 'result';
}

function compareEnding(session: Session, { threw, value }: Ending): void {
  const { summary, body } = session.recording;
  if (body.result === undefined) return;
  const expected = session.world.expected(body.result);
  const recordedThrew = summary.outcome === 'threw';
  const isError = recordedThrew && isObject(expected) && summary.error?.name !== 'object';
  const path = threw && isError ? undefined : resultDiffersAt(session, body.result, { threw, value });
  if (threw === recordedThrew && !isError && path === undefined) return;
  const text = (failed: boolean, each: unknown): string => {
    const error = failed && isObject(each) ? errorOf(session, each) : undefined;
    return error && error.name !== 'object'
      ? `throws ${error.name}: ${error.message}`
      : `${failed ? 'throws ' : ''}${render(session, each)}`;
  };
  const recorded =
    isError && summary.error?.message
      ? `throws ${summary.error.name}: ${summary.error.message}`
      : text(recordedThrew, expected);
  const actual = text(threw, value);
  if (threw && isError && recorded === actual) return;
  const where = (threw && traceOf(value).where) || placeOfResult(session, true);
  let message = threw
    ? 'It threw another error.'
    : `It returned another value${path === 'result' ? '' : `: ${path} differs`}.`;
  if (threw !== recordedThrew) message = threw ? 'It threw, where the recorded call returned.' : 'It no longer throws.';
  session.report('outcome', message, { where, recorded, actual });
}

function reportUnfinished(session: Session): void {
  const { world, timeline, recording } = session;
  const [waiting] = timeline.deliveries.unsettled();
  const where = placeOfResult(session, false);
  if (recording.summary.cut) return;
  if (waiting === undefined)
    session.report('outcome', 'It never finished: it waits for something that nothing settles.', { where });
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
    if (session.phantoms.has(this[key])) throw new TypeError('it is not known');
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
  const stringify = (): unknown => JSON.stringify(value, replacer);
  const quiet = attempt(stringify);
  // An own `toJSON` may need imports and declarations that the call never read.
  const { threw, value: text } = quiet.threw && !session.direct ? attempt(() => session.declare(stringify)) : quiet;
  return threw || text === undefined ? undefined : JSON.parse(text as string);
}

/** Whether anything that runs for real could be other than it was. */
function mayHaveChanged({ program, recording, differences, request, direct }: Session): boolean {
  // What the code did to the outside was not seen, so only its results and its arguments can tell.
  if (recording.body.root.unobserved) return differences.some(({ kind }) => /^(outcome|state|source)$/.test(kind));
  if (request.subject || direct || typeof request.comparing?.by === 'object') return true;
  const isGone = differences.some(({ kind }) => kind === 'source');
  return isGone || program.hasEdits;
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
  const isRewired = (index: number): boolean => {
    const module = program.isEdited(index) ? program.moduleAt(index) : undefined;
    const pairs = module instanceof Error ? undefined : module?.pairs;
    const olds = body.ran.flatMap(([each, unit]) => (each === index && pairs?.old.units[unit]) || []);
    const ran = new Set(olds.flatMap((unit): unknown[] => [unit.node, pairs?.unitNow(unit)?.node]));
    return pairs?.differs(pairs.old.top.block, pairs.now.top.block, (node) => !ran.has(node)) === true;
  };
  if (body.root.how === 'serve' && body.modules.some((_, index) => isRewired(index)))
    notes.add(
      "Replay does not run the framework, so an edit to a route's path, schema or middleware list is not checked.",
    );
  if (timeline.hasUnplayedSettlements())
    notes.add('It ended without waiting for a promise that the recorded call saw settle.');
}

export function judge(session: Session, run: Run): ReplayResult {
  haltIfInvented(session, run);
  const { ending, findings, yielded } = run;
  const { summary } = session.recording;
  const { timeline, calls, differences, assumptions } = session;
  if (!session.halted && !summary.cut) {
    if (ending && !run.returnedAlike) compareEnding(session, ending);
    // What a failed call did to clear up is no loss once it no longer fails.
    const mended =
      ending && !ending.threw && calls.isPastFailure() && differences.length + assumptions.listed.length > 0;
    // A request, and a call that was followed, give their results through outside calls.
    const { how, followed } = session.recording.body.root;
    const isLenient = session.request.comparing?.resultsOnly && how !== 'serve' && !followed;
    if (!mended && !isLenient) calls.reportMissing();
    if (!ending && (differences.length === 0 || assumptions.listed.length > 0)) reportUnfinished(session);
    const where = findings.length > 0 ? placeOfResult(session, false) : undefined;
    for (const { message, ...values } of findings) session.report('state', message, { ...values, where });
    const isAsRecorded = (): boolean => differences.length + assumptions.listed.length === 0 && !isLenient;
    const [undelivered] = isAsRecorded() ? timeline.undelivered() : [];
    if (undelivered !== undefined) timeline.deliveries.reportUndelivered(undelivered);
    const [unanswered] = isAsRecorded() ? timeline.deliveries.unanswered : [];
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
  const verdict = judgeFailure(session, run);
  const assumed = assumptions.listed.map(({ whole, ...each }) => each);
  if (differences.length === 0 && verdict.failure && verdict.failure !== 'remains')
    session.add({ kind: 'outcome', message: 'It no longer fails as it did.' });
  const [first] = assumptions.listed;
  if (differences.length === 0 && first)
    session.add({ kind: 'new-call', message: `It used ${first.text}, which the recorded call did not.` });
  const departs = !summary.cut && differences.some(({ kind }) => kind !== 'unrecorded');
  const isDifferent = departs && mayHaveChanged(session);
  if (departs && !isDifferent) {
    const node =
      session.recording.body.node === version
        ? ''
        : `, or Node ${version} behaves otherwise than ${session.recording.body.node}`;
    const live = session.recording.body.livePackages.length > 0 ? ', or a live package has changed' : '';
    session.notes.add(
      `The code is as it was recorded, so the recording lacks something that it depends on${live}${node}.`,
    );
  }
  const result: ReplayResult = {
    status: differences.length === 0 ? 'same' : isDifferent ? 'different' : 'incomplete',
    outcome: ending && !session.halted ? (ending.threw ? 'threw' : 'returned') : 'unfinished',
    ...verdict,
    differences,
    changedFiles: [...session.program.changedFiles],
    notes: [...session.notes],
  };
  if (assumed.length > 0) result.assumed = assumed;
  if (assumptions.answersFile) result.answersFile = assumptions.answersFile;
  session.failure.response.look();
  const status =
    result.status === 'same' ? summary.http?.status : session.halted ? undefined : session.failure.response.status;
  if (summary.http && status !== undefined) result.response = { status };
  const { failure } = timeline.deliveries.handlers;
  if (failure) result.outcome = 'threw';
  if (result.outcome === 'threw') result.error = errorOf(session, (failure ?? ending)?.value);
  if (result.outcome === 'returned' && !(session.request.brief && result.status === 'same')) {
    const value = yielded ?? ending?.value;
    const shown =
      result.status !== 'same' || status === undefined
        ? render(session, value)
        : `what made the recorded response, with status ${status}`;
    Object.assign(result, { value: jsonOf(session, value), shown });
  }
  if (session.request.exact && result.status === 'different') result.behaviour = behaviourOf(session, run, result);
  if (session.request.withRecorded) {
    // The arguments are as this run has left them.
    const { root, result: value = null } = session.recording.body;
    const [recorded, ...args] = [value, ...root.args].map((each) => jsonOf(session, session.world.expected(each)));
    result.recorded = { args, value: recorded };
  }
  explainMasking(session, result);
  session.probes.addTo(result);
  return result;
}
