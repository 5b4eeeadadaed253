// Answers a call by running the package that it goes to.
import { types } from 'node:util';
import { isObject } from '../../../recording/builtins.js';
import { isRef } from '../../../recording/values.js';
import type { Question } from '../calls.js';
import type { Ending } from '../ending.js';
import type { Session } from '../session.js';
import { type AssumedCall, unknownResult } from './results.js';

type Real = NonNullable<Question['real']>;

const MOST_OBJECTS = 10_000;
/** These finish on another thread, later than the replay waits. */
const THREADED = /^(scrypt|pbkdf2|hkdf|sign|verify|gzip|gunzip|(de|in)flate(Raw)?|unzip|brotli\w+|asyncBufferWrapper)$/;

/** A package would take a phantom for an object. */
function holdsPhantom({ phantoms, world }: Session, values: unknown[]): boolean {
  const seen = new Set(values);
  for (const value of seen) {
    if (phantoms.has(value)) return true;
    const target = typeof value === 'object' && value ? (world.standIns.targetOf(value) ?? value) : undefined;
    if (!target || types.isProxy(target) || ArrayBuffer.isView(target) || seen.size > MOST_OBJECTS) continue;
    for (const key of Object.keys(target)) seen.add(Reflect.getOwnPropertyDescriptor(target, key)?.value);
  }
  return false;
}

/** Gives undefined where the function reaches for the outside, or gives a query that has yet to run. */
export function runReal(
  session: Session,
  { op, self, args }: Pick<Question, 'op' | 'self' | 'args'>,
  real: Real,
): Ending | undefined {
  const { twins, packages } = session.assumptions;
  const fn = real.fn as (...args: unknown[]) => unknown;
  if (holdsPhantom(session, args) || (typeof args.at(-1) === 'function' && THREADED.test(fn.name))) return undefined;
  const given = args.map((arg) => (twins.realOf(arg) ?? { value: arg }).value);
  const type =
    op === 'new' && typeof self === 'function' ? (twins.realOf(self)?.value as typeof fn | undefined) : undefined;
  const ending = packages.run(() =>
    op === 'new' ? Reflect.construct(fn, given, type ?? fn) : Reflect.apply(fn, real.self, given),
  );
  const value = ending?.value;
  const isQuery = isObject(value) && !types.isPromise(value) && !types.isProxy(value) && 'then' in value;
  return isQuery ? undefined : ending;
}

/** A package that the app has set up elsewhere, as one that holds settings, gives other answers than it did. */
function answersAsRecorded(session: Session, { target, op }: Question, real: Real): boolean {
  const { calls, recording, timeline } = session;
  const isText = (value: unknown): boolean => typeof value === 'string';
  const event = calls
    .recorded(target)
    .find(
      ({ args, self }) =>
        args.length > 0 && args.every(isText) && !(isRef(self) && session.world.thing(self[1]).handle),
    );
  const recorded = event && timeline.returnOf(recording.body.events.indexOf(event));
  if (!event || !recorded || isObject(recorded.value) || event.op !== op) return true;
  const { length } = session.assumptions.listed;
  const ending = runReal(session, { op, self: undefined, args: event.args }, real);
  const isRandom = session.assumptions.listed.splice(length).length > 0;
  return isRandom || ending?.value === recorded.value;
}

/** `args` take the place of the call's own. */
export function tryPackage(
  session: Session,
  call: AssumedCall,
  args = call.question.args,
): { value: unknown } | undefined {
  const { assumptions, failure } = session;
  const { question } = call;
  const real = assumptions.twins.callee(question);
  const kind = assumptions.surroundings.kinds.get(real?.fn);
  const isRecordedTimer =
    kind &&
    args.some((arg) => typeof arg === 'object' && session.world.idOf(arg) !== undefined && /clear/.test(call.callee));
  if (!real || isRecordedTimer || (kind && session.declaring) || !answersAsRecorded(session, question, real))
    return undefined;
  const { length } = assumptions.listed;
  const callback = kind ? undefined : assumptions.callbacks.errorFirstIn(args);
  const followed = callback && assumptions.packages.followCallback(callback);
  const ending = runReal(session, { ...question, args: followed ? args.with(-1, followed.relay) : args }, real);
  if (!ending) return undefined;
  session.checkRunning();
  // `crypto.randomUUID()` is listed once, as what it is.
  const [inner, ...more] = assumptions.listed.slice(length);
  const isRandom = inner?.kind === 'random' && more.length === 0;
  if (isRandom) assumptions.listed.pop();
  const listed = assumptions.list(kind ?? (isRandom ? 'random' : 'package'), call);
  const isSuspect = session.calls.replacedBy(question) !== undefined;
  if (ending.threw) {
    failure.notePackageError(ending.value, call);
    throw ending.value;
  }
  const countAsCall = (): void => {
    listed.kind = 'call';
    assumptions.calls.push(Object.assign(call, { isSuspect, wasAwaited: true }));
  };
  followed?.expect(() => {
    countAsCall();
    assumptions.callbacks.take(call);
  });
  if (kind || !types.isPromise(ending.value)) return ending;
  ending.value.catch((error) => failure.notePackageError(error, call));
  const instead = (): unknown => {
    countAsCall();
    return unknownResult(session, call, true);
  };
  return { value: assumptions.packages.follow(ending.value, instead) };
}
