// Puts stand-ins wherever a recording holds the app's data, and leaves its structure alone.
import type { Event } from '../events.js';
import { type Exchange, httpSummary, type Message } from '../exchange.js';
import type { Recording } from '../recording.js';
import type { Slot, State } from '../things.js';
import { encodeText, type Value } from '../values.js';
import { piecesIn } from './pieces.js';
import { bufferOf, textIn } from './search.js';

export interface Replacer {
  text(text: string): string;
  number(value: number): number;
}

function replaceValue(value: Value, replacer: Replacer): Value {
  if (typeof value === 'string') return replacer.text(value);
  if (typeof value === 'number') return replacer.number(value);
  if (!Array.isArray(value) || value[0] === 'ref') return value;
  if (value[0] === 'utf16') return encodeText(replacer.text(textIn(value) as string));
  if (value[0] === 'bigint') return ['bigint', replacer.text(value[1])];
  return value[0] === 'symbol-for' ? ['symbol-for', replaceValue(value[1], replacer)] : value;
}

function replaceAll(values: Value[], replacer: Replacer): void {
  for (let i = 0; i < values.length; i++) values[i] = replaceValue(values[i], replacer);
}

function replaceSlots(slots: Slot[] | undefined, replacer: Replacer, hasFixedKeys: boolean): void {
  for (const slot of slots ?? []) {
    if (!hasFixedKeys) slot[0] = replaceValue(slot[0], replacer);
    if (slot[0] !== 'length') slot[1] = replaceValue(slot[1], replacer);
  }
}

function replaceState(state: State, kind: string | undefined, replacer: Replacer): void {
  replaceSlots(state.props, replacer, kind === 'array' || kind === 'scope');
  replaceSlots(state.items, replacer, false);
  replaceSlots(state.privates, replacer, true);
  if (state.data !== undefined && kind !== 'date') state.data = replaceValue(state.data, replacer);
  if (state.bytes) state.bytes = replaceBytes(state.bytes, replacer);
}

/** The old bytes may belong to another recording too, and stay as they are. */
function replaceBytes(bytes: Uint8Array, replacer: Replacer): Uint8Array {
  const before = bufferOf(bytes).toString('latin1');
  const after = replacer.text(before);
  return after === before ? bytes : Buffer.from(after, 'latin1');
}

function replaceMessage<M extends Message>(message: M, replacer: Replacer): M {
  const headers = message.headers.map(([name, value]) => [name, replacer.text(value)]);
  return { ...message, headers, body: replaceBytes(message.body, replacer) };
}

function replaceExchange({ body, summary }: Recording, { request, response }: Exchange, replacer: Replacer): void {
  body.exchange = {
    request: { ...replaceMessage(request, replacer), url: replacer.text(request.url) },
    response: response && replaceMessage(response, replacer),
  };
  summary.http = { ...summary.http, ...httpSummary(body.exchange) };
  summary.method = replacer.text(summary.method);
}

function replaceEvent(event: Event, { body }: Recording, replacer: Replacer): void {
  if (event.type === 'call' || event.type === 'callback') {
    replaceAll(event.args, replacer);
    event.self = replaceValue(event.self, replacer);
    if (event.type === 'call') event.name = replacer.text(event.name);
    return;
  }
  if (event.value !== undefined) event.value = replaceValue(event.value, replacer);
  if (event.type !== 'change' && event.type !== 'share') return;
  const kind = body.things[event.thing]?.kind;
  if (event.key !== undefined && kind !== 'array' && kind !== 'scope') event.key = replaceValue(event.key, replacer);
  if (event.type === 'change' && event.state) replaceState(event.state, kind, replacer);
}

export function replaceIn(recording: Recording, replacer: Replacer): void {
  const { body, summary } = recording;
  const pieces = piecesIn(body.things);
  for (const thing of body.things) {
    replaceState(thing, thing.kind, replacer);
    if (thing.kind === 'builtin') continue;
    if (thing.name !== undefined) thing.name = replacer.text(thing.name);
    if (thing.type !== undefined && thing.kind === 'function') thing.type = replacer.text(thing.type);
    if (thing.text !== undefined) thing.text = replacer.text(thing.text);
    if (thing.encoded) {
      const { type, first, last } = thing.encoded;
      thing.encoded = { type, first: first && replacer.text(first), last: last && replacer.text(last) };
    }
    if (thing.keys) thing.keys = thing.keys.map((key) => replacer.text(key));
    if (thing.stack !== undefined) thing.stack = replacer.text(thing.stack);
  }
  for (const { things, whole } of pieces) {
    let rest = Buffer.from(replacer.text(whole.toString('latin1')), 'latin1');
    for (const thing of things) {
      thing.bytes = rest.subarray(0, thing.bytes?.length);
      rest = rest.subarray(thing.bytes.length);
    }
  }
  for (const event of body.events) replaceEvent(event, recording, replacer);
  for (const [id, state] of body.finals) replaceState(state, body.things[id]?.kind, replacer);
  for (const frame of body.frames) frame.name = replacer.text(frame.name);
  replaceAll(body.root.args, replacer);
  replaceAll(body.stacks, replacer);
  body.root.self = replaceValue(body.root.self, replacer);
  if (body.result !== undefined) body.result = replaceValue(body.result, replacer);
  if (body.exchange) replaceExchange(recording, body.exchange, replacer);
  if (body.cause) body.cause.value = replaceValue(body.cause.value, replacer);
  if (summary.cause) {
    const { name, message } = summary.cause;
    summary.cause = { ...summary.cause, name: replacer.text(name), message: replacer.text(message) };
  }
  if (summary.mismatch) summary.mismatch = replacer.text(summary.mismatch);
  if (summary.error) {
    summary.error = { name: replacer.text(summary.error.name), message: replacer.text(summary.error.message) };
  }
}
