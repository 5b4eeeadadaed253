// What a recording tells without running any code, as data. `show` and the viewer are both made from it.
import { isUtf8 } from 'node:buffer';
import { describeEvent, describeValue, nameOf } from './describe.js';
import type { Event } from './events.js';
import type { Message } from './exchange.js';
import { errorText } from './failure-words.js';
import type { Body, Cause, Recording, Source, StackFrame } from './recording.js';
import { shorten, textOf } from './render/primitive.js';
import { type Detail, FULL, renderValue } from './render/value.js';
import { frameText } from './stack.js';
import { withUserPlaces } from './stack-texts.js';
import type { Slot, State } from './things.js';
import { isRef, tagOf, type Value } from './values.js';

const IN_A_LINE: Detail = { depth: 4, slots: 20, total: 60, text: 400, width: Infinity };
const FUNCTIONS_OF_A_MODULE = 5;
const BODY_SHOWN = 4000;

/** A recording as `readExplained` gives it. */
export interface Explained extends Recording {
  cause?: Cause;
  /** The stack of the cause, or else of an error that the call returned. */
  frames: StackFrame[];
}

export interface Named {
  name: string;
  value: string;
}

/** A value under the name by which the code reached it. `state` is its last, where the call changed it. */
export interface Held {
  name: string;
  value: Value;
  state?: State;
}

export interface CallNode {
  name: string;
  file: string;
  line: number;
  /** The recorded method is 1. */
  depth: number;
}

export interface OutsideCall {
  type: Event['type'];
  text: string;
  /** Milliseconds since the call began. */
  at?: number;
  file?: string;
  line?: number;
}

export interface Overview {
  node: string;
  timeZone: string;
  locale: string;
  arguments: string[];
  this?: string;
  variables: Named[];
  /** Each function is followed by those that it called. */
  callTree: CallNode[];
  outsideCalls: OutsideCall[];
  /** The last state of what the call changed. */
  changed: Named[];
  /** What was returned or thrown. */
  result?: string;
  /** That of the cause, or else of an error that was returned. */
  stack?: string;
  /** For a request: each message as its first line, its headers and its body. */
  request?: string[];
  response?: string[];
}

/** `frame` is an index into the recording's frames. */
export function callTree({ frames }: Body): (CallNode & { frame: number })[] {
  const children: number[][] = frames.map(() => []);
  const roots: number[] = [];
  frames.forEach(({ parent }, i) => {
    (parent < i ? (children[parent] ?? roots) : roots).push(i);
  });
  // A loop, as recorded recursion may be deeper than our own stack.
  const nodes: ReturnType<typeof callTree> = [];
  const pending = roots.reverse().map((frame) => ({ frame, depth: 1 }));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { name, file, line } = frames[next.frame];
    nodes.push({ name: name || '(anonymous)', file, line, depth: next.depth, frame: next.frame });
    for (const frame of children[next.frame].reverse()) pending.push({ frame, depth: next.depth + 1 });
  }
  return nodes;
}

function outsideCalls(body: Body): OutsideCall[] {
  return body.events.flatMap((event, i) => {
    if (event.type === 'return') return [];
    const place = event.type === 'call' ? { file: body.frames[event.frame]?.file, line: event.line } : {};
    return {
      type: event.type,
      text: describeEvent(body, i, IN_A_LINE),
      at: 'at' in event ? event.at : undefined,
      ...place,
    };
  });
}

/** Functions are the call tree's subject, and built-ins are the same everywhere. */
function isData(body: Body, value: Value): boolean {
  if (!isRef(value)) return tagOf(value) !== 'absent' && tagOf(value) !== 'unknown';
  return !['function', 'builtin'].includes(body.things[value[1]]?.kind);
}

/** A module's exports would fill a screen and explain nothing, so they get one line. */
function renderVariable(body: Body, value: Value): string {
  const slots = (isRef(value) && body.things[value[1]]?.props) || [];
  const functions = slots.filter(([, each]) => isRef(each) && body.things[each[1]]?.kind === 'function');
  const isModule = functions.length >= FUNCTIONS_OF_A_MODULE && functions.length > slots.length / 2;
  return isModule ? describeValue(body, value) : renderValue(body, value);
}

function variablesOf(body: Body, slots: Slot[] = []): Held[] {
  return slots
    .filter(([, value]) => isData(body, value))
    .map(([key, value]) => ({ name: textOf(key) ?? String(key), value }));
}

export function variablesRead(body: Body): Held[] {
  const scopes = body.things.filter(({ kind, inside, of }) => kind === 'scope' && !inside && of === undefined);
  return scopes.flatMap(({ props }) => variablesOf(body, props));
}

export function leftChanged(body: Body): Held[] {
  return body.finals.flatMap(([index, state]): Held[] => {
    const thing = body.things[index];
    if (!thing || thing.inside) return [];
    if (thing.kind !== 'scope') return [{ name: nameOf(body, index), value: ['ref', index], state }];
    const first = variablesOf(body, thing.props);
    const isSame = (a: Held, b: Held): boolean =>
      a.name === b.name && renderVariable(body, a.value) === renderVariable(body, b.value);
    return variablesOf(body, state.props).filter((last) => !first.some((each) => isSame(each, last)));
  });
}

export function selfOf({ root }: Body): Value | undefined {
  return root.how === 'new' || tagOf(root.self) === 'undefined' ? undefined : root.self;
}

function messageLines(first: string, { headers, body, cut }: Message, sources: Source[]): string[] {
  // A framework's error page holds a stack.
  const text = isUtf8(body)
    ? shorten(withUserPlaces(Buffer.from(body.subarray(0, 16 * BODY_SHOWN)).toString(), sources), BODY_SHOWN)
    : `(${body.length} bytes)`;
  const rest = [...(text ? ['', text] : []), ...(cut ? [`(The body is not whole: ${cut}.)`] : [])];
  return [first, ...headers.map(([name, value]) => `${name}: ${value}`), ...rest];
}

export function overviewOf({ body, sources, cause, frames }: Explained): Overview {
  const { node, timeZone, locale, root, result, things } = body;
  const { request, response } = body.exchange ?? {};
  const self = selfOf(body);
  const ofResult = isRef(result) ? things[result[1]]?.stack : undefined;
  const named = ({ name, value, state }: Held): Named => ({
    name,
    value: state ? renderValue(body, value, FULL, state) : renderVariable(body, value),
  });
  return {
    node,
    timeZone,
    locale,
    arguments: root.args.map((value) => renderValue(body, value)),
    this: self === undefined ? undefined : renderValue(body, self),
    variables: variablesRead(body).map(named),
    callTree: callTree(body).map(({ frame, ...node }) => node),
    outsideCalls: outsideCalls(body),
    changed: leftChanged(body).map(named),
    result: result === undefined ? undefined : renderValue(body, result),
    request: request && messageLines(`${request.method} ${request.url}`, request, sources),
    response: response && messageLines(`${response.status}`, response, sources),
    stack: cause && frames.length > 0 ? [errorText(cause), ...frames.map(frameText)].join('\n') : ofResult,
  };
}
