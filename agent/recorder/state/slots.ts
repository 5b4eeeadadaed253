import { FIXED, HIDDEN, READ_ONLY } from '../../../recording/things.js';

/** In a slot: there is no such property, entry or variable. */
export const MISSING: unique symbol = Symbol('missing');
/** In a slot: there is one, and we have not looked at it. */
export const UNREAD: unique symbol = Symbol('unread');

export class Accessor {
  constructor(
    readonly get: unknown,
    readonly set: unknown,
  ) {}

  /** `instanceof` would run a Proxy's trap. */
  static is(value: unknown): value is Accessor {
    return typeof value === 'object' && value !== null && #brand in value;
  }

  readonly #brand = true;
}

export function sameValue(a: unknown, b: unknown): boolean {
  return (
    (a === b && a !== 0) || Object.is(a, b) || (Accessor.is(a) && Accessor.is(b) && a.get === b.get && a.set === b.set)
  );
}

export function valueIn(descriptor: PropertyDescriptor | undefined): unknown {
  if (!descriptor) return MISSING;
  return descriptor.writable === undefined ? new Accessor(descriptor.get, descriptor.set) : descriptor.value;
}

export function attributesOf(descriptor: PropertyDescriptor | undefined): number {
  if (!descriptor) return 0;
  const { enumerable, writable, configurable } = descriptor;
  return (enumerable ? 0 : HIDDEN) | (writable === false ? READ_ONLY : 0) | (configurable ? 0 : FIXED);
}

export const NONE: unknown[] = [];

/** `push` makes room for seventeen, and most lists here stay short. */
export function appended(list: unknown[], item: unknown): unknown[] {
  switch (list.length) {
    case 0:
      return [item];
    case 1:
      return [list[0], item];
    case 2:
      return [list[0], list[1], item];
    case 3:
      return [list[0], list[1], list[2], item];
    default:
      list.push(item);
      return list;
  }
}

/** Keys and the app's own values, in order. Most are small, so an index is built only when it pays. */
export class Slots {
  attributes: number[] | undefined = undefined;
  /** The slots that the code has touched in that epoch, a bit for each. Later slots share bits with earlier ones. */
  touched = 0;
  touchedIn = -1;
  private index: Map<unknown, number> | undefined = undefined;

  constructor(
    public keys: unknown[] = NONE,
    public values: unknown[] = NONE,
    /** Every slot that exists is here. */
    public whole = false,
  ) {}

  find(key: unknown): number {
    const { keys } = this;
    if (keys.length <= 24 && typeof key === 'string') {
      for (let i = 0; i < keys.length; i++) if (keys[i] === key) return i;
      return -1;
    }
    if (keys.length <= 24)
      return typeof key === 'number' && Number.isNaN(key) ? keys.findIndex(Number.isNaN) : keys.indexOf(key);
    // An array's element is usually in its own place.
    const guess = typeof key === 'string' && key.length < 10 && key.charCodeAt(0) <= 57 ? Number(key) : -1;
    if (guess >= 0 && keys[guess] === key) return guess;
    this.index ??= new Map(keys.map((each, i) => [each, i]));
    return this.index.get(key) ?? -1;
  }

  /** UNREAD where it is not known. */
  at(position: number): unknown {
    return position >= 0 ? this.values[position] : this.whole ? MISSING : UNREAD;
  }

  set(key: unknown, value: unknown, attributes: number): number {
    let position = this.find(key);
    // What was deleted comes back at the end.
    if (position >= 0 && this.values[position] === MISSING && value !== MISSING && this.whole) {
      this.keys[position] = MISSING;
      position = -1;
    }
    if (position < 0) {
      position = this.add(key, value);
    } else this.values[position] = value;
    this.setAttributes(position, attributes);
    return position;
  }

  /** For a key that is known not to be here. */
  add(key: unknown, value: unknown): number {
    const position = this.keys.length;
    this.keys = appended(this.keys, key);
    this.values = appended(this.values, value);
    this.index?.set(key, position);
    return position;
  }

  setAttributes(position: number, attributes: number): void {
    if (attributes === 0 && !this.attributes) return;
    this.attributes ??= new Array(this.keys.length);
    this.attributes[position] = attributes;
  }

  attributesAt(position: number): number {
    return this.attributes?.[position] ?? 0;
  }

  touch(position: number, epoch: number): void {
    this.touched = (this.touchedIn === epoch ? this.touched : 0) | (1 << (position % 30));
    this.touchedIn = epoch;
  }

  wasTouched(position: number, epoch: number): boolean {
    return this.touchedIn === epoch && (position < 0 || (this.touched & (1 << (position % 30))) !== 0);
  }

  /** The positions of the slots that exist. */
  present(): number[] {
    const positions: number[] = [];
    for (let i = 0; i < this.keys.length; i++) if (this.values[i] !== MISSING) positions.push(i);
    return positions;
  }

  clone(): Slots {
    const copy = new Slots(this.keys.slice(), this.values.slice(), this.whole);
    copy.attributes = this.attributes?.slice();
    copy.touched = this.touched;
    copy.touchedIn = this.touchedIn;
    return copy;
  }
}
