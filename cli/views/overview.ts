// What `show` says of a recording, as data. The text and the JSON are both made from it.
import { describeEvent, describeValue, nameOf } from '../../recording/describe.js';
import type { Event } from '../../recording/events.js';
import type { Body } from '../../recording/recording.js';
import { textOf } from '../../recording/render/primitive.js';
import { type Detail, FULL, renderValue } from '../../recording/render/value.js';
import { isRef, tagOf, type Value } from '../../recording/values.js';

const IN_A_LINE: Detail = { depth: 4, slots: 20, total: 60, text: 400, width: Infinity };
const FUNCTIONS_OF_A_MODULE = 5;

export interface Named {
  name: string;
  value: string;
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
  stack?: string;
}

function callTree({ frames }: Body): CallNode[] {
  const children: number[][] = frames.map(() => []);
  const roots: number[] = [];
  frames.forEach(({ parent }, i) => {
    (parent < i ? (children[parent] ?? roots) : roots).push(i);
  });
  // A loop, as recorded recursion may be deeper than our own stack.
  const nodes: CallNode[] = [];
  const pending = roots.reverse().map((frame) => ({ frame, depth: 1 }));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { name, file, line } = frames[next.frame];
    nodes.push({ name: name || '(anonymous)', file, line, depth: next.depth });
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

function variablesOf(body: Body, slots: Body['things'][number]['props'] = []): Named[] {
  return slots
    .filter(([, value]) => isData(body, value))
    .map(([key, value]) => ({ name: textOf(key) ?? String(key), value: renderVariable(body, value) }));
}

function changed(body: Body): Named[] {
  return body.finals.flatMap(([index, state]) => {
    const thing = body.things[index];
    if (!thing || thing.inside) return [];
    if (thing.kind !== 'scope')
      return { name: nameOf(body, index), value: renderValue(body, ['ref', index], FULL, state) };
    const first = variablesOf(body, thing.props);
    return variablesOf(body, state.props).filter(
      (last) => !first.some((each) => each.name === last.name && each.value === last.value),
    );
  });
}

export function overviewOf(body: Body): Overview {
  const { node, timeZone, locale, root, result, things } = body;
  const scopes = things.filter(({ kind, inside, of }) => kind === 'scope' && !inside && of === undefined);
  return {
    node,
    timeZone,
    locale,
    arguments: root.args.map((value) => renderValue(body, value)),
    this: root.how === 'new' || tagOf(root.self) === 'undefined' ? undefined : renderValue(body, root.self),
    variables: scopes.flatMap(({ props }) => variablesOf(body, props)),
    callTree: callTree(body),
    outsideCalls: outsideCalls(body),
    changed: changed(body),
    result: result === undefined ? undefined : renderValue(body, result),
    stack: isRef(result) ? things[result[1]]?.stack : undefined,
  };
}
