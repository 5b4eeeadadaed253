// A Map or Set of which only the entries that were read are recorded. A Proxy cannot be their methods'
// receiver, so the real collection holds what is known, and the methods check while the replay runs.
import { builtins, isObject } from '../../../recording/builtins.js';
import { patchLastingly } from '../realm.js';
import { renderShort } from '../render.js';
import type { Session } from '../session.js';
import { COLLECTIONS, itemOf, NATIVE } from './contents.js';

interface Partial {
  owner: PartialCollections;
  id: number;
  /** Keys that are known to be absent, or were. */
  known: Set<unknown>;
  size: number | undefined;
}

const KEYED = new Set<unknown>(['get', 'has', 'set', 'add', 'delete']);

const partials = new WeakMap<object, Partial>();
/** By prototype: how to take its guards away again. */
const guarded = new Map<object, (() => void)[]>();

const partialOf = (collection: unknown): Partial | undefined =>
  isObject(collection) ? (NATIVE.weakmap.get(partials, collection) as Partial | undefined) : undefined;

/** The guards stay for later replays: to change a builtin has V8 compile the whole engine again. */
function guard(prototype: object): void {
  const undo: (() => void)[] = [];
  guarded.set(prototype, undo);
  for (const key of Reflect.ownKeys(prototype)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(prototype, key) as PropertyDescriptor;
    const original: unknown = descriptor.get ?? descriptor.value;
    if (typeof original !== 'function' || key === 'constructor') continue;
    const checking = function (this: object, ...args: unknown[]): unknown {
      const partial = partialOf(this);
      const size = partial?.owner.use(this, partial, key, args[0]);
      return size ?? Reflect.apply(original, this, args);
    };
    const builtin = builtins.get(original);
    if (builtin) builtins.set(checking, builtin);
    patchLastingly(prototype, key, { [descriptor.get ? 'get' : 'value']: checking });
    undo.push(() => patchLastingly(prototype, key, descriptor));
  }
}

/** For a replay in the user's own process. */
export function removeCollectionGuards(): void {
  for (const undo of [...guarded.values()].flat()) undo();
  guarded.clear();
}

export class PartialCollections {
  constructor(private readonly session: Session) {}

  add(collection: object, id: number): void {
    const { prototype } = COLLECTIONS[this.session.world.thing(id).kind as keyof typeof COLLECTIONS];
    partials.set(collection, { owner: this, id, known: new Set(), size: undefined });
    if (!guarded.has(prototype)) guard(prototype);
  }

  markKnown(collection: object, key: unknown): void {
    partialOf(collection)?.known.add(key);
  }

  setSize(collection: object, size: number): void {
    const partial = partialOf(collection);
    if (partial) partial.size = size;
  }

  /** The code is about to use a method. Gives the answer where that is the recorded size. */
  use(collection: object, partial: Partial, method: PropertyKey, key: unknown): number | undefined {
    if (this.session.busy) return undefined;
    if (method === 'size' && partial.size !== undefined) return partial.size;
    this.check(collection, partial, method, key);
    return undefined;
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
}
