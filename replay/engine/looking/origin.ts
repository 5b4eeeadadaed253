import type { Event } from '../../../recording/events.js';
import type { Body } from '../../../recording/recording.js';
import { isRef, type Value } from '../../../recording/values.js';

/** The index of the outside call by which a thing came in: as its answer, by a promise that it gave, or by its callback. */
export function originOf(body: Body, thing: number, seen = new Set<number>()): number | undefined {
  if (seen.has(thing)) return undefined;
  seen.add(thing);
  const { events, things } = body;
  const is = (id: number) => (value: Value | undefined) => isRef(value) && (things[value[1]].of ?? value[1]) === id;
  const handedOut = (id: number): number | undefined => {
    const index = events.findIndex((event) => event.type === 'call' && event.args.some(is(id)));
    return index < 0 ? undefined : index;
  };
  const follow = (event: Event): number | undefined => {
    if (event.type === 'return' && is(thing)(event.value)) return event.call;
    if (event.type === 'settle' && is(thing)(event.value))
      return event.through === undefined ? originOf(body, event.promise, seen) : handedOut(event.through);
    // A thenable is awaited in a job of V8's, where no own code is on the stack.
    if (event.type === 'call' && event.op === 'await' && is(thing)(event.self) && isRef(event.target))
      return originOf(body, event.target[1], seen);
    if (event.type === 'callback' && event.args.some(is(thing)) && isRef(event.target))
      return event.within ?? handedOut(things[event.target[1]].of ?? event.target[1]) ?? event.after;
    return undefined;
  };
  for (const event of events) {
    const index = follow(event);
    if (index !== undefined) return index;
  }
  return undefined;
}
