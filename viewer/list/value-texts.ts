// The strings and numbers in a recording, so that an order's id finds the calls that handled it.
import { readBody } from '../../recording/dump/reader.js';
import type { Body } from '../../recording/recording.js';
import { textOf } from '../../recording/render/primitive.js';
import type { Listed } from '../../recording/store/store.js';
import type { Value } from '../../recording/values.js';
import type { Library } from './library.js';

const LENGTH = 16_000;

function* valuesIn({ root, result, events, things, exchange }: Body): Generator<Value | undefined> {
  yield* [...root.args, result];
  for (const message of [exchange?.request, exchange?.response]) {
    if (message) yield Buffer.from(message.body.subarray(0, LENGTH / 4)).toString();
  }
  for (const { kind, props = [], items = [], privates = [] } of things) {
    if (kind === 'function' || kind === 'prototype') continue;
    for (const [key, value] of [...props, ...privates]) if (key !== 'stack') yield value;
    for (const [key, value] of items) yield* [key, value];
  }
  for (const event of events) yield* 'args' in event ? event.args : [event.value];
}

function textIn(body: Body): string {
  const parts = new Set<string>();
  let room = LENGTH;
  for (const value of valuesIn(body)) {
    const text = (typeof value === 'number' ? String(value) : textOf(value))?.slice(0, room);
    if (!text || parts.has(text)) continue;
    parts.add(text);
    room -= text.length;
    if (room <= 0) break;
  }
  return [...parts].join('\n').toLowerCase();
}

let known = new Map<Listed, string>();

/** In lower case, in the order of the entries. One that cannot be read has none. */
export async function valueTexts(library: Library, entries: Listed[]): Promise<string[]> {
  const texts = new Map(entries.map((entry) => [entry, known.get(entry) ?? '']));
  const lacking = entries.filter((entry) => !known.has(entry));
  (await library.fetch(lacking)).entries.forEach(({ place }, i) => {
    try {
      texts.set(lacking[i], textIn(readBody(place)));
    } catch {
      // Opening it says what is wrong.
    }
  });
  known = texts;
  return [...texts.values()];
}
