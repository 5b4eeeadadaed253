// Ways through a recording's table of things.
import type { Body } from '../../../recording/recording.js';
import { textOf } from '../../../recording/render/primitive.js';
import type { Slot, State, Thing } from '../../../recording/things.js';
import { isRef, tagOf, type Value } from '../../../recording/values.js';

export const isKnown = (value: Value): boolean => tagOf(value) !== 'absent' && tagOf(value) !== 'unknown';
export const keyText = (key: Value): string | undefined => (typeof key === 'number' ? String(key) : textOf(key));

export const slotsOf = ({ props = [], items = [], privates = [] }: State): Slot[] => [...props, ...items, ...privates];

export class Graph {
  readonly things: Thing[];
  readonly finals: Map<number, State>;

  constructor(body: Body) {
    this.things = body.things;
    this.finals = new Map(body.finals);
  }

  /** The thing itself, of which the value may be a later picture. */
  idOf(value: Value | undefined): number | undefined {
    return isRef(value) ? (this.things[value[1]].of ?? value[1]) : undefined;
  }

  thingOf(value: Value | undefined): Thing | undefined {
    const id = this.idOf(value);
    return id === undefined ? undefined : this.things[id];
  }

  lastState(id: number): State {
    return this.finals.get(id) ?? this.things[id];
  }

  /** The thing, and then its prototypes. */
  chainOf(id: number): Thing[] {
    const chain = new Set<Thing>();
    for (let link: Thing | undefined = this.things[id]; link && !chain.has(link); link = this.thingOf(link.proto)) {
      chain.add(link);
    }
    return [...chain];
  }

  /** The key under which an object or its prototypes hold a method or a getter. */
  keyOfMethod(holder: number, method: number): string | undefined {
    for (const [key, value] of this.chainOf(holder).flatMap(({ props = [] }) => props)) {
      const held = Array.isArray(value) && value[0] === 'accessor' ? value[1] : value;
      if (this.idOf(held) === method) return keyText(key);
    }
    return undefined;
  }

  /** The class of own code that a thing is an instance of. */
  classOf({ proto }: Thing): Thing | undefined {
    const prototype = this.thingOf(proto);
    const made = prototype?.props?.find(([key]) => key === 'constructor')?.[1];
    const type = prototype?.owner === undefined ? this.thingOf(made) : this.things[prototype.owner];
    return type?.code ? type : undefined;
  }

  /** All that the values lead to, as the call began or as it ended. */
  reach(values: Value[], when: 'first' | 'last'): Set<number> {
    const found = new Set(values.flatMap((value) => this.idOf(value) ?? []));
    const pending = values.filter(isRef);
    for (const [, at] of pending) {
      const thing = this.things[at];
      const state = when === 'first' || thing.inside ? thing : this.lastState(thing.of ?? at);
      for (const inner of slotsOf(state).flat()) {
        const id = this.idOf(inner);
        if (id === undefined || found.has(id) || !isRef(inner)) continue;
        found.add(id);
        pending.push(inner);
      }
    }
    return found;
  }

  hasChanged(value: Value): boolean {
    return this.finals.size > 0 && [...this.reach([value], 'last')].some((id) => this.finals.has(id));
  }
}
