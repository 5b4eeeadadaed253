import type { CallbackEvent, CallEvent, ChangeEvent, Event, ReturnEvent } from './events.js';
import type { Body } from './recording.js';
import { isIdentifier, shorten, textOf } from './render/primitive.js';
import { BRIEF, type Detail, renderValue } from './render/value.js';
import { isRef, type Value } from './values.js';

const VALUE_LENGTH = 100;
const ARGUMENTS_SHOWN = 6;

type Show = (value: Value) => string;

export function oneLine(text: string): string {
  return text.replace(/\s*[\n\r\u2028\u2029]\s*/g, ' ');
}

/** One short line. */
export function describeValue(body: Body, value: Value): string {
  return oneLine(shorten(renderValue(body, value, BRIEF), VALUE_LENGTH));
}

/** Links between events, found once for each body, as a listing asks for those of every event. */
interface Links {
  /** By the index of the `call` event. */
  returns: Map<number, ReturnEvent>;
  /** The call that gave each thing, by the thing's index. */
  makers: Map<number, CallEvent>;
}

const linksByBody = new WeakMap<Body, Links>();

function linksOf(body: Body): Links {
  let links = linksByBody.get(body);
  if (links) return links;
  links = { returns: new Map(), makers: new Map() };
  for (const event of body.events) {
    if (event.type !== 'return') continue;
    links.returns.set(event.call, event);
    const call = body.events[event.call];
    if (call?.type === 'call' && isRef(event.value) && !links.makers.has(event.value[1])) {
      links.makers.set(event.value[1], call);
    }
  }
  linksByBody.set(body, links);
  return links;
}

function returnOf(body: Body, call: number): ReturnEvent | undefined {
  return linksOf(body).returns.get(call);
}

/** How the code reached a thing. */
export function nameOf(body: Body, index: number): string {
  const thing = body.things[index];
  const maker = linksOf(body).makers.get(index);
  if (thing?.kind === 'promise') return maker?.op === 'call' ? `${maker.name}(…)` : (thing.name ?? 'a promise');
  if (thing?.kind === 'function') return thing.name || thing.type || 'a function';
  return thing?.name || thing?.type || describeValue(body, ['ref', index]);
}

function describeArguments(args: Value[], show: Show): string {
  const shown = args.slice(0, ARGUMENTS_SHOWN).map(show);
  return `(${[...shown, ...(args.length > ARGUMENTS_SHOWN ? ['…'] : [])].join(', ')})`;
}

function describeMember(body: Body, owner: string, key: Value): string {
  const text = textOf(key);
  return text !== undefined && isIdentifier(text) ? `${owner}.${text}` : `${owner}[${describeValue(body, key)}]`;
}

function describeSlot(body: Body, { thing, part, key = null }: Pick<ChangeEvent, 'thing' | 'part' | 'key'>): string {
  if (body.things[thing]?.kind === 'scope') return textOf(key) ?? describeValue(body, key);
  const owner = nameOf(body, thing);
  if (part === 'privates') return `${owner}.${(textOf(key) ?? '#').replace(/^.*#/, '#')}`;
  return part === 'items' ? `${owner}.get(${describeValue(body, key)})` : describeMember(body, owner, key);
}

function describeCall(body: Body, { op, name, args }: CallEvent, show: Show): string {
  const [key = null, value = null] = args;
  // The source's spelling may hold the key already.
  const member = (): string =>
    name.endsWith(`.${textOf(key)}`) || name.endsWith(']') || name === key ? name : describeMember(body, name, key);
  switch (op) {
    case 'call':
      return `${name}${describeArguments(args, show)}`;
    case 'new':
      return `new ${name.replace(/^new /, '')}${describeArguments(args, show)}`;
    case 'get':
      return args.length === 0 ? name : member();
    case 'set':
      // A setter has only the value, where a Proxy has the key first.
      return args.length === 1 ? `${name} = ${show(key)}` : `${member()} = ${show(value)}`;
    case 'has':
      return `${describeValue(body, key)} in ${name}`;
    case 'delete':
      return `delete ${member()}`;
    case 'keys':
      return `keys of ${name}`;
    case 'describe':
      return `descriptor of ${member()}`;
    case 'prototype':
      return `prototype of ${name}`;
    default:
      return `await ${name}`;
  }
}

/** A call without its answer. */
export function describeRequest(body: Body, event: CallEvent): string {
  return oneLine(describeCall(body, event, (value) => describeValue(body, value)));
}

function describeCallback(body: Body, { how, target, args, handler }: CallbackEvent, show: Show): string {
  const name = isRef(target) ? nameOf(body, target[1]) : describeValue(body, target);
  // A request spelled out would fill the line with its socket.
  const brief: Show = (value) => (isRef(value) && body.things[value[1]]?.handle ? nameOf(body, value[1]) : show(value));
  if (handler) return `${name === 'a function' ? 'handler' : name}${describeArguments(args, brief)}`;
  const callee = how === 'call' ? name : how === 'new' ? `new ${name}` : `${name}.${how}`;
  return `${callee}${describeArguments(args, show)}`;
}

function describeAny(body: Body, event: Event, index: number, show: Show): string {
  switch (event.type) {
    case 'call': {
      const end = returnOf(body, index);
      const call = describeCall(body, event, show);
      if (end?.threw) return `${call} threw ${show(end.value)}`;
      return !end || event.op === 'set' ? call : `${call} → ${show(end.value)}`;
    }
    case 'return': {
      const call = body.events[event.call];
      return `${call?.type === 'call' ? call.name : 'a call'} ${event.threw ? 'threw' : 'returned'} ${show(event.value)}`;
    }
    case 'callback':
      return `callback ${describeCallback(body, event, show)}`;
    case 'done':
      return `the callback ${event.threw ? 'threw' : 'returned'} ${show(event.value)}`;
    case 'settle':
    case 'outcome': {
      const promise = nameOf(body, event.promise);
      if (event.value === undefined) return `${promise} settled`;
      return `${promise} ${event.rejected ? 'rejected with' : 'resolved to'} ${show(event.value)}`;
    }
    case 'change':
      if (event.value === undefined) return `the outside changed ${nameOf(body, event.thing)}`;
      return `the outside changed ${describeSlot(body, event)} to ${show(event.value)}`;
    case 'share':
      return `${describeSlot(body, event)} = ${show(event.value)}`;
  }
}

/** One line: `pool.query('select 1') → Promise`. A call's line has its result, so its `return` adds nothing. */
export function describeEvent(body: Body, index: number, detail?: Detail): string {
  const event = body.events[index];
  const show: Show = (value) => (detail ? renderValue(body, value, detail) : describeValue(body, value));
  return event ? oneLine(describeAny(body, event, index, show)) : 'the end of the recording';
}
