import { describeEvent, describeRequest, describeValue } from '../../recording/describe.js';
import type { ReturnEvent, SettleEvent } from '../../recording/events.js';
import type { Body } from '../../recording/recording.js';
import { isRef, tagOf, type Value } from '../../recording/values.js';
import type { Span, ValueNode, Waterfall } from '../api/recording.js';
import { nodeOf } from './values.js';

const SPANS_IN_A_PAGE = 200;

interface Ending {
  at?: number;
  value?: Value;
  state: Span['state'];
  verb: string;
}

/** How each call ended, by its index. One that gave a promise ends as that settles, and one with a callback in it. */
function endingsOf({ events, things }: Body): Map<number, Ending> {
  const settled = new Map<number, SettleEvent>();
  const calledBack = new Map<number, number>();
  const takers = new Map<number, number>();
  const identity = (value: Value): number => (isRef(value) ? (things[value[1]]?.of ?? value[1]) : -1);
  events.forEach((event, i) => {
    if (event.type === 'settle') settled.set(event.promise, event);
    if (event.type === 'call') for (const each of event.args) if (isRef(each)) takers.set(identity(each), i);
    const taker = event.type === 'callback' ? takers.get(identity(event.target)) : undefined;
    if (event.type === 'callback' && taker !== undefined) calledBack.set(taker, event.at);
  });
  const endingOf = ({ call, threw, value, at }: ReturnEvent): Ending => {
    if (threw) return { at, value, state: 'failed', verb: 'threw' };
    const end = isRef(value) ? settled.get(value[1]) : undefined;
    if (end) {
      const [state, verb] = end.rejected ? (['failed', 'rejected'] as const) : (['done', 'resolved'] as const);
      return { at: Math.max(at, end.at), value: end.value, state, verb };
    }
    if (isRef(value) && things[value[1]]?.kind === 'promise') return { value, state: 'pending', verb: 'returned' };
    return { at: Math.max(at, calledBack.get(call) ?? 0), value, state: 'done', verb: 'returned' };
  };
  return new Map(events.flatMap((event) => (event.type === 'return' ? [[event.call, endingOf(event)] as const] : [])));
}

export function waterfallOf(body: Body, callMs: number, offset: number): Waterfall {
  const endings = endingsOf(body);
  const shown: { event: number; start: number }[] = [];
  let latest = 0;
  body.events.forEach((event, i) => {
    if ('at' in event) latest = Math.max(latest, event.at);
    if (event.type === 'call' || event.type === 'callback') shown.push({ event: i, start: event.at });
    if (event.type === 'change') shown.push({ event: i, start: latest });
  });
  const durationMs = Math.max(callMs, latest);
  const spans = shown.slice(offset, offset + SPANS_IN_A_PAGE).map(({ event: index, start }): Span => {
    const event = body.events[index];
    if (event.type !== 'call') {
      const kind = event.type === 'change' ? 'change' : 'callback';
      return { event: index, kind, text: describeEvent(body, index), start, end: start, state: 'done' };
    }
    const { at = durationMs, value, state = 'pending' } = endings.get(index) ?? {};
    const file = body.frames[event.frame]?.file;
    const isTold = value !== undefined && tagOf(value) !== 'undefined' && event.op !== 'set';
    return {
      event: index,
      kind: 'call',
      text: describeRequest(body, event),
      answer: isTold ? describeValue(body, value) : undefined,
      start,
      end: at,
      state,
      place: file === undefined ? undefined : { file, line: event.line },
    };
  });
  return { spans, total: shown.length, durationMs };
}

/** What went into an event and what came of it. */
export function valuesOfEvent(body: Body, index: number): ValueNode[] {
  const event = body.events[index];
  if (!event) return [];
  if (!('args' in event)) return event.value === undefined ? [] : [nodeOf(body, 'value', event.value)];
  const { value, verb = '' } = endingsOf(body).get(index) ?? {};
  const args = event.args.slice(0, SPANS_IN_A_PAGE).map((each, i) => nodeOf(body, `argument ${i + 1}`, each));
  return value === undefined ? args : [...args, nodeOf(body, verb, value)];
}
