// A replay is deterministic. So one run finds the moment at which the cause arises, and the next can pause at it.
import { builtinNamed, isObject } from '../../../recording/builtins.js';
import { placedCauseOf } from '../../../recording/failure.js';
import { isRef } from '../../../recording/values.js';
import type { Difference } from '../../result.js';
import { attempt } from '../ending.js';
import { Halt } from '../halt.js';
import { currentTenant, intercept, type Tenant } from '../realm.js';
import type { Run } from '../root-call.js';
import type { Session } from '../session.js';
import { traceOf } from '../stacks.js';
import { originOf } from './origin.js';
import { Replacements } from './replacements.js';
import { type ThrowSite, watchThrows } from './throws.js';

/** The nth error that the code makes, an outside call by its event, or the nth throw at one place. */
export type Moment = { where: Difference['where'] } & (
  | { kind: 'made'; nth: number }
  | { kind: 'call'; event: number }
  | ({ kind: 'thrown'; nth: number } & ThrowSite)
);

export interface Arising {
  moment: Moment;
  /** `TypeError: …` */
  text: string;
  /** False where the run fails by another error than the recorded call did. */
  isRecorded: boolean;
}

const ERRORS = ['', 'Type', 'Range', 'Syntax', 'Reference', 'Eval', 'URI', 'Aggregate'].map((kind) => `${kind}Error`);

/** Tells of each error that the code makes, and of each outside call. Gives the function that stops. */
function watch(
  session: Session,
  made: (nth: number, error: unknown) => void,
  calls: (event: number) => void,
): () => void {
  const replacements = new Replacements();
  let count = 0;
  for (const builtin of ERRORS.flatMap((name) => builtinNamed(name) ?? [])) replacements.later(intercept(builtin));
  replacements.replace(currentTenant() as Tenant, 'decide', (original) => (call) => {
    const instead = original(call);
    if (!ERRORS.includes(call.builtin.name) || session.busy || session.declaring) return instead;
    return () => {
      const error = instead ? instead() : call.run(call.args);
      made(++count, error);
      return error;
    };
  });
  replacements.replace(session.timeline, 'playCall', (original) => (event, ...rest) => {
    calls(event);
    return original(event, ...rest);
  });
  return () => replacements.undo();
}

/** The relay pauses at a throw itself. Gives the function to call as the run ends. */
export function pauseAtCause(session: Session, moment: Moment, pause: () => void): () => void {
  return watch(
    session,
    (nth) => moment.kind === 'made' && nth === moment.nth && pause(),
    (event) => moment.kind === 'call' && event === moment.event && pause(),
  );
}

function wordsOf(error: unknown): { name: unknown; message: unknown } {
  if (!isObject(error)) return { name: typeof error, message: String(error) };
  const [name, message] = ['name', 'message'].map((key) => attempt(() => Reflect.get(error, key)).value);
  return { name, message };
}

/** Gives the function to call as the run ends. */
export function findCause(session: Session): (run: Run) => Arising | undefined {
  const { recording, world, timeline } = session;
  const { body } = recording;
  /** Each error by the first moment at which it was seen, and whether that was past the recorded failure. */
  const errors = new Map<unknown, { moment: Moment; isLate: boolean }>();
  const calls = new Map<number, Moment>();
  const throws = new Map<string, number>();
  const see = (error: unknown, moment: Moment): void => {
    // Equal primitives are not one value, and the last is the likeliest.
    if (!isObject(error)) errors.delete(error);
    const isLate = (session.history.at(-1) ?? -1) >= (body.failedAt ?? Infinity);
    if (!errors.has(error) && !session.ended) errors.set(error, { moment, isLate });
  };
  const stops = [
    watch(
      session,
      (nth, error) => see(error, { kind: 'made', nth, where: undefined }),
      (event) => calls.set(event, { kind: 'call', event, where: session.here() }),
    ),
    watchThrows((error, site) => {
      const key = Object.values(site).join();
      const nth = throws.set(key, (throws.get(key) ?? 0) + 1).get(key) as number;
      see(error, { kind: 'thrown', nth, ...site, where: session.here() });
    }),
  ];

  function momentOf(error: unknown): Moment | undefined {
    const id = world.idOf(error);
    const fromOutside = id === undefined || world.thing(id).inside ? undefined : calls.get(originOf(body, id) ?? -1);
    const moment = fromOutside?.where ? fromOutside : errors.get(error)?.moment;
    return moment?.kind === 'made' ? { ...moment, where: traceOf(error).where } : moment;
  }

  function choose({ ending }: Run): Arising | undefined {
    const cause = placedCauseOf(recording);
    const isAlike = (error: unknown): boolean => {
      const { name, message } = wordsOf(error);
      return cause !== undefined && name === cause.name && message === cause.message;
    };
    const left = [timeline.deliveries.handlers.failure, ending].flatMap((each) =>
      each?.threw && !(each.value instanceof Halt) ? [each.value] : [],
    );
    const value = body.cause?.value ?? (recording.summary.outcome === 'threw' ? body.result : undefined);
    const id = isRef(value) ? (world.thing(value[1]).of ?? value[1]) : -1;
    const same =
      world.isBound(id) && (!world.thing(id).inside || isAlike(world.objects.get(id))) ? [world.objects.get(id)] : [];
    // A rule that counts a caught error as a failure takes the first. Otherwise the code got over those before the last.
    const alike = [...errors.keys()].filter(isAlike);
    const rank = (error: unknown): number =>
      Number(errors.get(error)?.isLate) + 2 * Number(momentOf(error)?.where?.line !== cause?.line);
    const caught = (body.cause?.how === 'caught' ? alike : alike.reverse()).sort((a, b) => rank(a) - rank(b));
    const recorded = [...left.filter(isAlike), ...same, ...caught];
    for (const error of [...recorded, ...left]) {
      const moment = momentOf(error);
      const isRecorded = recorded.includes(error);
      const { name, message } = isRecorded && cause ? cause : wordsOf(error);
      if (moment) return { moment, isRecorded, text: `${String(name)}: ${String(message)}` };
    }
    return undefined;
  }

  return (run) => {
    for (const stop of stops) stop();
    return session.quietly(() => choose(run));
  };
}
