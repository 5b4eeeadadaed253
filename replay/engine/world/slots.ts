// Where the recording found each thing: under which key of which other.
import type { Body } from '../../../recording/recording.js';
import { isRef } from '../../../recording/values.js';

export interface SlotOf {
  holder: number;
  key: string;
  role: 'value' | 'get' | 'set';
}

export class Slots {
  private found: Map<number | undefined, SlotOf[]> | undefined;

  constructor(private readonly body: Body) {}

  of(id: number | undefined): SlotOf | undefined {
    return this.allOf(id)[0];
  }

  allOf(id: number | undefined): SlotOf[] {
    this.found ??= this.find();
    return this.found.get(id) ?? [];
  }

  private find(): Map<number | undefined, SlotOf[]> {
    const { things, events } = this.body;
    const found = new Map<number | undefined, SlotOf[]>();
    const add = (value: Parameters<typeof isRef>[0], slot: SlotOf): void => {
      if (isRef(value)) found.set(value[1], [...(found.get(value[1]) ?? []).slice(0, 7), slot]);
    };
    for (const [holder, { props = [], of }] of things.entries()) {
      for (const [key, value] of of === undefined ? props : []) {
        if (typeof key !== 'string') continue;
        if (Array.isArray(value) && value[0] === 'accessor') {
          add(value[1], { holder, key, role: 'get' });
          add(value[2], { holder, key, role: 'set' });
        } else add(value, { holder, key, role: 'value' });
      }
    }
    // What a getter gave counts as found under its key.
    for (const event of events) {
      const call = event.type === 'return' ? events[event.call] : undefined;
      if (event.type !== 'return' || call?.type !== 'call' || call.op !== 'get' || !isRef(call.self)) continue;
      const key = isRef(call.target) ? found.get(call.target[1])?.find(({ role }) => role === 'get')?.key : undefined;
      if (key !== undefined) add(event.value, { holder: things[call.self[1]].of ?? call.self[1], key, role: 'value' });
    }
    return found;
  }
}
