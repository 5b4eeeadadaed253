// Values that open one level at a time, so that neither size nor a cycle matters.
import type { Body } from '../../recording/recording.js';
import { indexOf, isIdentifier, shorten, textOf } from '../../recording/render/primitive.js';
import { type Detail, renderValue } from '../../recording/render/value.js';
import { HIDDEN, type Slot, type Thing } from '../../recording/things.js';
import { isRef, tagOf, type Value } from '../../recording/values.js';
import type { Slots, ValueNode } from '../api/recording.js';

const PREVIEW: Detail = { depth: 2, slots: 8, total: 20, text: 80, width: Infinity };
const SLOTS_IN_A_PAGE = 100;
const WHOLE_LENGTH = 100_000;
const BYTES_SHOWN = 4096;
const CLOSED = new Set<Thing['kind']>(['function', 'prototype', 'builtin', 'bytes', 'boxed', 'symbol']);

const lastThings = new WeakMap<Body, Thing[]>();

function thingsOf(body: Body, isLast: boolean): Thing[] {
  if (!isLast) return body.things;
  let things = lastThings.get(body);
  if (!things) {
    const finals = new Map(body.finals);
    things = body.things.map((thing, i) => (finals.has(i) ? { ...thing, ...finals.get(i) } : thing));
    lastThings.set(body, things);
  }
  return things;
}

function slotsIn(thing: Thing | undefined): { part: 'props' | 'privates' | 'items'; slot: Slot }[] {
  if (!thing || CLOSED.has(thing.kind)) return [];
  const isShown = ([key, value, attributes = 0]: Slot): boolean =>
    tagOf(value) !== 'absent' &&
    (thing.kind === 'error' ? key !== 'stack' : !(attributes & HIDDEN)) &&
    !(thing.kind === 'array' && key === 'length');
  return (['props', 'privates', 'items'] as const).flatMap((part) =>
    (thing[part] ?? []).filter(isShown).map((slot) => ({ part, slot })),
  );
}

function hexLines(bytes: Uint8Array): string {
  const lines: string[] = [];
  for (let at = 0; at < Math.min(bytes.length, BYTES_SHOWN); at += 16) {
    const line = Buffer.from(bytes.subarray(at, at + 16));
    const digits = line.toString('hex').replace(/../g, '$& ').padEnd(49);
    lines.push(digits + line.toString('latin1').replace(/[^ -~]/g, '.'));
  }
  return [...lines, ...(bytes.length > BYTES_SHOWN ? ['…'] : [])].join('\n');
}

export function nodeOf(body: Body, label: string, value: Value, isLast = false): ValueNode {
  const things = thingsOf(body, isLast);
  const node = { label, text: shorten(renderValue({ things }, value, PREVIEW), 300) };
  if (isRef(value)) {
    const thing = things[value[1]];
    if (thing?.bytes?.length) return { ...node, whole: hexLines(thing.bytes) };
    return slotsIn(thing).length > 0 ? { ...node, opens: { thing: value[1], isLast } } : node;
  }
  const text = textOf(value) ?? '';
  return text.length > 40 || text.includes('\n') ? { ...node, whole: shorten(text, WHOLE_LENGTH) } : node;
}

export function slotsOf(body: Body, index: number, isLast: boolean, offset: number): Slots {
  const things = thingsOf(body, isLast);
  const thing = things[index];
  const slots = slotsIn(thing);
  const spelled = (key: Value): string => renderValue({ things }, key, PREVIEW);
  const nodes = slots.slice(offset, offset + SLOTS_IN_A_PAGE).map(({ part, slot: [key, value] }, i) => {
    if (part === 'items' && thing.kind.endsWith('set')) return nodeOf(body, String(offset + i), key, isLast);
    if (part === 'items') return nodeOf(body, spelled(key), value, isLast);
    const name = textOf(key) ?? '';
    if (part === 'privates') return nodeOf(body, name.replace(/^.*#/, '#'), value, isLast);
    const label = indexOf(key) !== undefined ? String(key) : isIdentifier(name) ? shorten(name, 80) : spelled(key);
    return nodeOf(body, label, value, isLast);
  });
  const isWhole = thing?.kind === 'map' || thing?.kind === 'set' ? thing.wholeItems : thing?.whole;
  return { nodes, total: slots.length, isPartial: !isWhole && thing?.kind !== 'error' };
}
