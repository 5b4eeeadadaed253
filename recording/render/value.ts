import type { Body } from '../recording.js';
import { HIDDEN, type Slot, type State, type Thing } from '../things.js';
import { isRef, tagOf, type Value } from '../values.js';
import { headingOf, propertyOf } from './heading.js';
import { indexOf, isIdentifier, renderPrimitive, textOf } from './primitive.js';

/** How much of a value to show. Each bound is finite, so no recording can overflow the stack or flood a screen. */
export interface Detail {
  depth: number;
  /** Slots shown of one thing. */
  slots: number;
  /** Slots shown in all. Things that share their parts would otherwise multiply with the depth. */
  total: number;
  /** Characters shown of one string. */
  text: number;
  /** A thing that is wider than this gets a line for each slot. */
  width: number;
}

export const BRIEF: Detail = { depth: 2, slots: 5, total: 16, text: 60, width: Infinity };
export const FULL: Detail = { depth: 8, slots: 100, total: 5000, text: 2000, width: 96 };

const WITHOUT_SLOTS = new Set<Thing['kind']>(['function', 'prototype', 'builtin', 'scope', 'bytes', 'boxed', 'symbol']);
const WITH_BRACKETS = new Set<Thing['kind']>(['object', 'array', 'map', 'set']);

function isShown([, value, attributes = 0]: Slot): boolean {
  return !(attributes & HIDDEN) && tagOf(value) !== 'absent';
}

class Renderer {
  readonly #things: Thing[];
  readonly #detail: Detail;
  /** The things that are being rendered, outermost first. */
  readonly #open: number[] = [];
  #left: number;

  constructor(things: Thing[], detail: Detail) {
    this.#things = things;
    this.#detail = detail;
    this.#left = detail.total;
  }

  value(value: Value, state?: State): string {
    if (!isRef(value)) return renderPrimitive(value, this.#detail.text);
    const first = this.#things[value[1]];
    if (!first) return '<not recorded>';
    const identity = first.of ?? value[1];
    if (this.#open.includes(identity)) return '[Circular]';
    const thing = state ? { ...first, ...state } : first;
    const heading = headingOf(this.#things, thing, this.#detail.text);
    if (WITHOUT_SLOTS.has(thing.kind)) return heading;
    this.#open.push(identity);
    const slots = this.#slots(thing);
    this.#open.pop();
    if (slots.length === 0 && !WITH_BRACKETS.has(thing.kind)) return heading;
    return `${heading && `${heading} `}${this.#enclose(slots, thing.kind === 'array' ? '[]' : '{}')}`;
  }

  #slots(thing: Thing): string[] {
    const shown: string[] = [];
    const room = this.#open.length > this.#detail.depth ? 0 : this.#detail.slots;
    let omitted = 0;
    const add = (render: () => string): void => {
      if (shown.length < room && this.#left-- > 0) shown.push(render());
      else omitted++;
    };
    let next = 0;
    for (const slot of thing.props ?? []) {
      const [key, value] = slot;
      const index = thing.kind === 'array' ? indexOf(key) : undefined;
      const inHeading = thing.kind === 'error' && (key === 'name' || key === 'message' || key === 'stack');
      if (!isShown(slot) || inHeading || (thing.kind === 'array' && key === 'length')) continue;
      if (index === next) {
        next++;
        add(() => this.value(value));
      } else add(() => `${this.#key(key)}: ${this.value(value)}`);
    }
    for (const [key, value] of thing.privates ?? []) {
      add(() => `${(textOf(key) ?? '#').replace(/^.*#/, '#')}: ${this.value(value)}`);
    }
    for (const [key, value] of thing.items ?? []) {
      if (tagOf(value) === 'absent') continue;
      add(() => (thing.kind.endsWith('set') ? this.value(key) : `${this.value(key)} => ${this.value(value)}`));
    }
    const isCollection = thing.kind === 'map' || thing.kind === 'set';
    const partial = WITH_BRACKETS.has(thing.kind) && !(isCollection ? thing.wholeItems : thing.whole);
    if (omitted > 0) shown.push(shown.length > 0 && !partial ? `… ${omitted} more` : '…');
    else if (partial) shown.push('…');
    const length = thing.kind === 'array' ? propertyOf(thing, 'length') : undefined;
    if (typeof length === 'number' && length !== next && room > 0) shown.push(`length: ${length}`);
    return shown;
  }

  #key(key: Value): string {
    const text = textOf(key);
    if (indexOf(key) !== undefined) return String(key);
    if (text === undefined) return `[${this.value(key)}]`;
    return isIdentifier(text) && text.length <= this.#detail.text ? text : this.value(key);
  }

  #enclose(slots: string[], [open, close]: string): string {
    const line = slots.join(', ');
    if (line === '' || line === '…') return `${open}${line}${close}`;
    const fits = line.length + 2 * this.#open.length <= this.#detail.width && !line.includes('\n');
    if (fits || this.#detail.width === Infinity) return open === '[' ? `[${line}]` : `{ ${line} }`;
    return `${open}\n${slots.join(',\n').replace(/^/gm, '  ')}\n${close}`;
  }
}

/** A value as its first state has it, or as `state` has it. An ellipsis stands for what is not shown or not stored. */
export function renderValue(body: Pick<Body, 'things'>, value: Value, detail: Detail = FULL, state?: State): string {
  return new Renderer(body.things, detail).value(value, state);
}
