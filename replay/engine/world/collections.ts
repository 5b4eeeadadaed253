// A Map or Set of which only the entries that were read are recorded. A Proxy cannot be their methods'
// receiver, so the real collection holds what is known, and the methods check while the replay runs.
import { isObject } from '../../../recording/builtins.js';
import { renderShort } from '../render.js';
import type { Session } from '../session.js';
import { COLLECTIONS, itemOf, NATIVE } from './contents.js';

interface Partial {
  id: number;
  /** Keys that are known to be absent, or were. */
  known: Set<unknown>;
  size: number | undefined;
}

const KEYED = new Set<unknown>(['get', 'has', 'set', 'add', 'delete']);

export class PartialCollections {
  private readonly partials = new WeakMap<object, Partial>();
  private readonly undo: (() => void)[] = [];
  private readonly guarded = new Set<string>();

  constructor(private readonly session: Session) {}

  private of(collection: unknown): Partial | undefined {
    return isObject(collection) ? (NATIVE.weakmap.get(this.partials, collection) as Partial | undefined) : undefined;
  }

  add(collection: object, id: number): void {
    const { kind } = this.session.world.thing(id);
    this.partials.set(collection, { id, known: new Set(), size: undefined });
    if (!this.guarded.has(kind)) this.guard(COLLECTIONS[kind as keyof typeof COLLECTIONS].prototype);
    this.guarded.add(kind);
  }

  markKnown(collection: object, key: unknown): void {
    this.of(collection)?.known.add(key);
  }

  setSize(collection: object, size: number): void {
    const partial = this.of(collection);
    if (partial) partial.size = size;
  }

  private check(collection: object, partial: Partial, method: PropertyKey, key: unknown): void {
    const { session } = this;
    const { world } = session;
    const name = world.nameOf(partial.id);
    if (!KEYED.has(method))
      session.stop(
        'unrecorded',
        `It read all of ${name}, of which the recording holds only the entries that were read.`,
      );
    const present = itemOf(collection, key) !== undefined;
    const id = world.idOf(key);
    const isNew = isObject(key) && (id === undefined || world.thing(id).inside);
    const reads = method !== 'set' && method !== 'add';
    if (!present && !isNew && !partial.known.has(key)) {
      if (reads)
        session.stop(
          'unrecorded',
          `It looked up ${renderShort(session, key)} in ${name}, which the recorded call did not.`,
        );
      partial.size = undefined;
    }
    if (method === 'delete') partial.known.add(key);
    if (partial.size !== undefined) partial.size += method === 'delete' ? -present : Number(!reads && !present);
  }

  private guard(prototype: object): void {
    const self = this;
    for (const key of Reflect.ownKeys(prototype)) {
      const descriptor = Reflect.getOwnPropertyDescriptor(prototype, key) as PropertyDescriptor;
      const original: unknown = descriptor.get ?? descriptor.value;
      if (typeof original !== 'function' || key === 'constructor') continue;
      const guarded = function (this: object, ...args: unknown[]): unknown {
        const partial = self.session.busy ? undefined : self.of(this);
        if (partial && key === 'size' && partial.size !== undefined) return partial.size;
        if (partial) self.check(this, partial, key, args[0]);
        return Reflect.apply(original, this, args);
      };
      Reflect.defineProperty(prototype, key, { [descriptor.get ? 'get' : 'value']: guarded });
      this.undo.push(() => Reflect.defineProperty(prototype, key, descriptor));
    }
  }

  release(): void {
    for (const undo of this.undo) undo();
  }
}
