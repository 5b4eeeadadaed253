// The literal for one thing. Its caller decides which properties it has, and writes what they hold.
import { HIDDEN, type State, type Thing } from '../../../recording/things.js';
import { isRef, tagOf, type Value } from '../../../recording/values.js';
import { notPlain } from '../not-plain.js';
import { type Parameter, parametersOf } from '../source/constructors.js';
import { type Code, call, list, quote, record } from '../text/code.js';
import type { Context } from './context.js';
import { type Graph, isKnown, keyText } from './graph.js';
import { bytesCode, dateCode, primitiveCode, regexpCode } from './primitives.js';

/** A private field's key begins with `#`. */
export type Entry = [key: string, value: Code];

const ERRORS = /^(Eval|Range|Reference|Syntax|Type|URI)?Error$/;
const LONGEST_LIST = 100_000;

/** The properties that a literal would spell out. */
export function propertiesOf({ kind, handle }: Thing, { props = [] }: State): [string, Value][] {
  return props.flatMap(([key, value, attributes = 0]): [string, Value][] => {
    const text = keyText(key);
    if (!isKnown(value) || (attributes & HIDDEN && !(kind === 'error' && text === 'cause'))) return [];
    if (text === undefined && !handle && kind !== 'error') notPlain('its data has a symbol as a key');
    return text === undefined ? [] : [[text, value]];
  });
}

export function privatesOf({ privates = [] }: State): [string, Value][] {
  return privates
    .filter(([, value]) => isKnown(value))
    .map(([key, value]) => [`#${String(key).split('#').at(-1)}`, value]);
}

const slot = ({ props }: State, name: string): Value | undefined => props?.find(([key]) => key === name)?.[1];
const assigned = (object: Code, entries: Entry[]): Code =>
  entries.length > 0 ? call('Object.assign', object, record(entries)) : object;

function arrayCode(state: State, entries: Entry[]): Code {
  const items = new Map(entries.filter(([key]) => /^\d+$/.test(key)));
  const length = Number(slot(state, 'length') ?? Number([...items.keys()].sort((a, b) => +a - +b).at(-1) ?? -1) + 1);
  if (!(length <= LONGEST_LIST)) notPlain('its data is too large');
  const others = entries.filter(([key]) => !items.has(key));
  return assigned(list(Array.from({ length }, (_, i) => items.get(String(i)) ?? 'undefined')), others);
}

function errorCode(context: Context, thing: Thing, state: State, entries: Entry[]): Code {
  const own = context.graph.classOf(thing);
  const base = ERRORS.test(thing.type ?? '') ? thing.type : 'Error';
  const message = slot(state, 'message');
  const cause = entries.filter(([key]) => key === 'cause');
  const args = [message === undefined || isRef(message) || !isKnown(message) ? "''" : primitiveCode(message)];
  const others = entries.filter(([key]) => key !== 'cause');
  const error = assigned(call(`new ${base}`, ...args, ...(cause.length > 0 ? [record(cause)] : [])), others);
  if (!own) return error;
  const type = context.exportOf(own) ?? notPlain(`the class ${own.type} is not exported`);
  return call('Object.setPrototypeOf', error, [context.referTo(type), '.prototype']);
}

function constructed(context: Context, type: Code, parameters: Parameter[], entries: Entry[]): Code {
  const left = new Map(entries);
  const take = (field: string): Code => {
    const value = left.get(field) ?? 'undefined';
    left.delete(field);
    return value;
  };
  const args = parameters.map((each) =>
    typeof each === 'string'
      ? take(each)
      : record([...each].filter(([, field]) => left.has(field)).map(([key, field]) => [key, take(field)])),
  );
  const rest = [...left].filter(([key]) => key[0] !== '#');
  return assigned(call(['new ', type], ...args.map((arg) => context.asArgument(arg))), rest);
}

function objectCode(context: Context, thing: Thing, entries: Entry[], hasPrivates: boolean): Code {
  const own = context.graph.classOf(thing);
  if (!own) {
    if (thing.proto === null) return assigned('Object.create(null)', entries);
    return thing.proto === undefined || thing.handle
      ? record(entries)
      : notPlain(`it holds an object with a prototype of its own`);
  }
  const type = context.exportOf(own) ?? notPlain(`the class ${own.type} is not exported`);
  const parameters = parametersOf(type.unit.owner ?? type.unit, type.outline);
  if (parameters) return constructed(context, context.referTo(type), parameters, entries);
  if (hasPrivates) notPlain(`the private fields of ${own.type} cannot be set`);
  return assigned(call('Object.create', [context.referTo(type), '.prototype']), entries);
}

export function thingCode(
  context: Context,
  thing: Thing,
  state: State,
  entries: Entry[],
  write: (value: Value) => Code,
  hasStubs: boolean,
): Code {
  const { kind, type } = thing;
  const items = (state.items ?? []).filter(([, value]) => isKnown(value));
  if (kind !== 'object' && kind !== 'error' && context.graph.classOf(thing))
    notPlain(`${type} extends a built-in class`);
  switch (kind) {
    case 'object':
      if (type === 'URL' && thing.text) return `new URL(${quote(thing.text)})`;
      if (hasStubs && context.isImpersonated(thing)) return record(entries);
      return objectCode(context, thing, entries, privatesOf(state).length > 0);
    case 'array':
      return arrayCode(state, entries);
    case 'error':
      return errorCode(context, thing, state, entries);
    case 'map': {
      const pairs = items.map(([key, value]) => list([write(key), write(value)]));
      return pairs.length === 0
        ? 'new Map()'
        : call(context.page.style.typed ? 'new Map<any, any>' : 'new Map', list(pairs));
    }
    case 'set':
      return items.length === 0 ? 'new Set()' : call('new Set', list(items.map(([key]) => write(key))));
    case 'date':
      return state.data === undefined ? notPlain('part of its data was not recorded') : dateCode(Number(state.data));
    case 'regexp':
      return regexpCode(keyText(state.data ?? null) ?? notPlain('part of its data was not recorded'));
    case 'bytes':
      return bytesCode(type, state);
    case 'builtin':
      return /^[A-Z]\w*$|^(Math|Number|JSON)\.\w+$/.test(thing.name ?? '')
        ? (thing.name as string)
        : notPlain(`it holds ${thing.name}`);
    default:
      return notPlain(`it holds ${kind === 'opaque' ? 'a live object' : `a ${type ?? kind}`}`);
  }
}

/** The value as JSON would give it back, or undefined where that would be another. */
export function jsonOf(graph: Graph, value: Value, stateOf: (at: number) => State, within: number[] = []): unknown {
  if (!isRef(value)) return tagOf(value) || (typeof value === 'number' && !Number.isFinite(value)) ? undefined : value;
  const thing = graph.things[value[1]];
  const state = stateOf(value[1]);
  if (!/^(object|array)$/.test(thing.kind) || thing.proto !== undefined || within.includes(value[1])) return undefined;
  const entries = propertiesOf(thing, state).map(([key, each]) => [
    key,
    jsonOf(graph, each, stateOf, [...within, value[1]]),
  ]);
  if (entries.some(([, each]) => each === undefined)) return undefined;
  if (thing.kind === 'object') return Object.fromEntries(entries);
  const isDense = entries.length === slot(state, 'length') && entries.every(([key], i) => key === String(i));
  return isDense ? entries.map(([, each]) => each) : undefined;
}
