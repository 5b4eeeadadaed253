// An edited object literal keeps its recorded identity. So where it leaves the code, it is the same object with
// other contents, which a comparison by identity would miss.
import { isObject } from '../../../recording/builtins.js';
import { step } from '../../likeness.js';
import { Comparison } from '../compare.js';
import type { Session } from '../session.js';
import { itemsOf } from './contents.js';

export class Amendments {
  private readonly edited = new Map<unknown, Set<PropertyKey>>();

  constructor(private readonly session: Session) {}

  /** A property of this object now comes from the source. */
  note(object: object, key: PropertyKey): void {
    if (typeof object !== 'object' || this.session.world.idOf(object) === undefined) return;
    this.edited.set(object, (this.edited.get(object) ?? new Set()).add(key));
  }

  /** Own code is judged by what it does when it is called, so a function is no change here. */
  private isChanged(object: object, target: object, key: PropertyKey): boolean {
    const { world } = this.session;
    const recorded = world.thing(world.idOf(object) as number).props?.find(([each]) => each === key)?.[1];
    const value: unknown = Reflect.getOwnPropertyDescriptor(target, key)?.value;
    const before = recorded === undefined ? undefined : world.expected(recorded);
    if (typeof (value ?? before) === 'function') return false;
    return new Comparison(this.session).walk(before, value, '') !== undefined;
  }

  /** The path to a property, somewhere in a value, that an edit has changed. */
  within(value: unknown, root: string): string | undefined {
    if (this.edited.size === 0) return undefined;
    return this.session.quietly(() => {
      const paths = new Map<unknown, string>([[value, root]]);
      for (const [object, path] of paths) {
        if (!isObject(object) || typeof object === 'function' || this.session.phantoms.has(object)) continue;
        const target = this.session.world.standIns.targetOf(object) ?? object;
        for (const key of this.edited.get(object) ?? [])
          if (this.isChanged(object, target, key)) return step(path, key);
        const keys = ArrayBuffer.isView(target) ? [] : Reflect.ownKeys(target);
        const props = keys.map((key): unknown[] => [key, Reflect.getOwnPropertyDescriptor(target, key)?.value]);
        for (const [key, inner] of [...props, ...itemsOf(target)]) {
          if (isObject(inner) && !paths.has(inner)) paths.set(inner, step(path, key));
        }
      }
      return undefined;
    });
  }
}
