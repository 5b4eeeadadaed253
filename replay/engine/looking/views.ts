// A debugger would draw a stand-in as a Proxy with a handler and a target. It is given a view instead: a plain object of
// the same class, with what is known. Call these functions while the engine is busy.
import { inspect, types } from 'node:util';
import { builtins, isObject } from '../../../recording/builtins.js';
import type { Thing } from '../../../recording/things.js';
import { MARK, REST } from '../../debugger/names.js';
import { attempt } from '../ending.js';
import type { Session } from '../session.js';
import { traps } from '../world/changes.js';
import { COLLECTIONS, collectionKind, itemsOf, putItem } from '../world/contents.js';
import { laterProperties, recordedAnswer, recordedEntries } from './recorded.js';

/** The relay shows such a symbol as its text alone. */
export const mark = (text: string): symbol => Symbol(`${MARK}<${text}>`);
export const NOT_RECORDED = mark('not recorded');

function thingOf({ world }: Session, value: unknown): Thing | undefined {
  const id = world.idOf(value);
  return id === undefined ? undefined : world.thing(id);
}

/** An object and its prototypes, each as the plain object that holds what is known of it. */
function chainOf({ world }: Session, object: object): { holders: object[]; hasStandIn: boolean } {
  const holders: object[] = [];
  let hasStandIn = false;
  for (let link: object | null = object; link && (link === object || !builtins.has(link)); ) {
    hasStandIn ||= types.isProxy(link);
    const holder: object = world.standIns.targetOf(link) ?? link;
    if (types.isProxy(holder)) break;
    holders.push(holder);
    link = Object.getPrototypeOf(holder);
  }
  return { holders, hasStandIn };
}

const isTrap = (object: object, key: PropertyKey): boolean =>
  traps.has(Reflect.getOwnPropertyDescriptor(object, key)?.get as object);

export function needsView(session: Session, value: unknown): value is object {
  if (!isObject(value)) return false;
  const thing = thingOf(session, value);
  if (types.isProxy(value)) {
    const isIntercepted = builtins.has(value);
    const isRecorded = thing !== undefined && !thing.inside;
    return isRecorded || isIntercepted || session.phantoms.has(value) || !!session.world.standIns.targetOf(value);
  }
  if (typeof value === 'function' || !thing || thing.inside || thing.kind === 'builtin') return false;
  if (thing.kind === 'promise' || thing.bytes || thing.data !== undefined) return false;
  return session.world.isLive(value) || Reflect.ownKeys(value).some((key) => isTrap(value, key));
}

function classOf(session: Session, object: object): string {
  const thing = thingOf(session, object);
  return thing?.type ?? (Array.isArray(object) ? 'Array' : (session.world.typeOf(object) ?? 'Object'));
}

/** How a value is named within the preview of another. Gives undefined where the debugger's own way is right. */
export function labelOf(session: Session, value: unknown): { type: string; text: string } | undefined {
  if (!needsView(session, value)) return undefined;
  if (session.phantoms.has(value)) return { type: 'symbol', text: '<not recorded>' };
  return typeof value === 'function'
    ? { type: 'function', text: '' }
    : { type: 'object', text: classOf(session, value) };
}

/** What a getter gave in the recording. An own getter is left for the person to call. */
function gotten(session: Session, object: object, get: object): PropertyDescriptor | undefined {
  const target = session.world.idOf(get);
  if (traps.has(get)) return undefined;
  if (target === undefined || session.world.thing(target).code)
    return { get: () => Reflect.apply(get as () => unknown, object, []) };
  const ending = recordedAnswer(session, { op: 'call', target, self: object, args: [], name: '' });
  return ending && !ending.threw ? { value: ending.value } : undefined;
}

function emptyView(session: Session, object: object): object {
  const name = classOf(session, object);
  const kind = types.isProxy(object) ? undefined : collectionKind(object);
  if (typeof object === 'function') {
    const thing = thingOf(session, object);
    const own = thing?.type ?? String(Reflect.get(object, 'name') ?? '');
    return { [own]: () => {} }[own];
  }
  if (Array.isArray(object)) return [];
  if (!kind) return Object.create({ [Symbol.toStringTag]: name });
  const collection = new COLLECTIONS[kind as 'map']();
  // A preview of a collection has its entries alone.
  if (!thingOf(session, object)?.wholeItems)
    putItem(collection, mark('other entries, not recorded'), { value: NOT_RECORDED });
  for (const [key, value] of itemsOf(object)) putItem(collection, key, { value });
  return collection;
}

/** Gives the value itself where a debugger draws it well. */
export function viewOf(session: Session, object: unknown): unknown {
  if (!needsView(session, object)) return object;
  if (session.phantoms.has(object)) return mark(inspect(object).replace(/^\[|\]$/g, ''));
  const thing = thingOf(session, object);
  const view = emptyView(session, object);
  const { holders, hasStandIn } = chainOf(session, object);
  const later = laterProperties(session, object);
  const show = (key: PropertyKey, descriptor: PropertyDescriptor | undefined, enumerable = true): void => {
    const read = later.get(key as string);
    const known = descriptor ?? { value: read ? attempt(read).value : NOT_RECORDED };
    if (!Object.hasOwn(view, key)) Reflect.defineProperty(view, key, { ...known, enumerable, configurable: true });
  };
  const partly = `the rest of this ${typeof object === 'function' ? 'function' : classOf(session, object)} was not recorded`;
  const isPartial = hasStandIn || session.world.isLive(object);
  // First, so that a preview, which is cut after five, has it.
  if (isPartial && !thing?.code) show(REST, { value: mark(partly) });
  for (const holder of holders) {
    const isOwn = holder === holders[0];
    for (const key of Reflect.ownKeys(holder)) {
      const { value, get, enumerable } = Reflect.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor;
      if (key === 'length' && Array.isArray(view)) view.length = value;
      else if (get) show(key, gotten(session, object, get));
      else if (key !== inspect.custom && key !== 'constructor') show(key, { value }, isOwn && enumerable);
    }
  }
  for (const key of [...later.keys(), ...(thing?.keys ?? [])]) show(key, undefined);
  for (const [key, value] of session.functions.classes.fieldsOf(object)) show(key.replace(/^.*#/, '#'), { value });
  if (thing?.text !== undefined) show('[[Text]]', { value: thing.text });
  const entries = recordedEntries(session, object);
  if (entries) show('[[Entries]]', { value: entries });
  return view;
}

/** The text that a debugger shows for a stand-in of a function. */
export function functionText(session: Session, fn: object): string {
  const thing = thingOf(session, fn);
  const name = thing?.type ?? builtins.get(fn)?.name ?? String(Reflect.get(fn, 'name') ?? '');
  const isOutside = builtins.has(fn) || (thing !== undefined && !thing.code);
  return `function ${name}() { [${isOutside ? 'outside' : 'own'} code] }`;
}
