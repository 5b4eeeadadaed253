// What the recording says of a thing, found without using up an event.
import { isObject } from '../../../recording/builtins.js';
import type { CallEvent } from '../../../recording/events.js';
import { isRef, tagOf, type Value } from '../../../recording/values.js';
import type { Question } from '../calls.js';
import { Comparison } from '../compare.js';
import { type Ending, whenSettled } from '../ending.js';
import type { Session } from '../session.js';

/** The replay's own promise must come to be when the code gets it, so a person gets another that ends alike. */
function shownValue(session: Session, value: Value): unknown {
  const { world, recording } = session;
  if (!isRef(value) || world.thing(value[1]).kind !== 'promise' || world.isBound(value[1])) return world.value(value);
  const event = recording.body.events.find((each) => each.type === 'settle' && each.promise === value[1]);
  if (event?.type !== 'settle' || event.value === undefined) return new Promise(() => {});
  const settled = shownValue(session, event.value);
  const promise = event.rejected ? Promise.reject(settled) : Promise.resolve(settled);
  whenSettled(promise, () => {});
  return promise;
}

/** The answer to the next recorded call that is like this one, or else to the last. */
export function recordedAnswer(session: Session, { op, target, self, args, anySelf }: Question): Ending | undefined {
  const { calls, timeline, recording, world } = session;
  const isAlike = (recorded: Value, actual: unknown): boolean =>
    new Comparison(session).differs(recorded, actual) === undefined;
  // To a function, a getter is a call like any other.
  const isGetter = op === 'call' && target !== undefined && world.thing(target).kind !== 'opaque';
  const fits = (event: CallEvent): boolean =>
    (event.op === op || (isGetter && event.op === 'get')) &&
    (anySelf || self === undefined || tagOf(event.self) === 'undefined' || isAlike(event.self, self)) &&
    event.args.length === args.length &&
    event.args.every((arg, i) => isAlike(arg, args[i]));
  return session.quietly(() => {
    const indexes = calls
      .recorded(target)
      .filter(fits)
      .map((event) => recording.body.events.indexOf(event));
    const ending = timeline.returnOf(indexes.find((index) => !calls.consumed.has(index)) ?? indexes.at(-1) ?? -1);
    return ending && { threw: ending.threw === true, value: shownValue(session, ending.value) };
  });
}

/** The properties that an object is not known to have now, but that the code read later, or that it had at the failure. */
export function laterProperties(session: Session, object: unknown): Map<string, () => unknown> {
  const { world, recording } = session;
  const id = world.idOf(object);
  const found = new Map<string, () => unknown>();
  if (id === undefined) return found;
  const add = (key: Value | undefined, value: Value | undefined): void => {
    if (typeof key !== 'string' || value === undefined || found.has(key)) return;
    if (!/^(absent|unknown|accessor)$/.test(tagOf(value) ?? '')) found.set(key, () => shownValue(session, value));
  };
  for (const event of recording.body.events)
    if (event.type === 'change' && event.thing === id && event.part === 'props') add(event.key, event.value);
  const { getters } = world.thing(id);
  for (const [key, value] of (isRef(getters) && world.thing(getters[1]).props) || []) add(key, value);
  return found;
}

/** The entries that a `Headers` or a `URLSearchParams` had at the failure. */
export function recordedEntries({ world }: Session, object: unknown): object | undefined {
  const id = world.idOf(object);
  const entries = id === undefined ? undefined : world.thing(id).entries;
  const value = entries === undefined ? undefined : world.value(entries);
  return isObject(value) ? value : undefined;
}

/** Stands for the `get` or `has` of such a list. */
export function entryReader(
  session: Session,
  list: unknown,
  method: PropertyKey | undefined,
): ((key: unknown) => unknown) | undefined {
  const entries = method === 'get' || method === 'has' ? recordedEntries(session, list) : undefined;
  if (!entries) return undefined;
  const isHeaders = session.world.thing(session.world.idOf(list) as number).type === 'Headers';
  return (key) => {
    const values: string[] | undefined = Reflect.get(entries, isHeaders ? String(key).toLowerCase() : String(key));
    if (method === 'has') return values !== undefined;
    return (isHeaders ? values?.join(', ') : values?.[0]) ?? null;
  };
}
