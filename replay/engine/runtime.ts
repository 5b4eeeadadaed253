// What the edits in source/prepare.ts call.
import { types } from 'node:util';
import { builtinNamed } from '../../recording/builtins.js';
import { typeFor } from './assume/instance-test.js';
import { whenSettled } from './ending.js';
import type { Session } from './session.js';
import { BLANK_ARGUMENTS } from './world/classes.js';

type Look = [site: number, frame: number, read: (position: number) => unknown];

export function createRuntime(session: Session): object {
  const step = (): void => {
    session.checkRunning();
    session.timeline.step();
  };
  return {
    step,
    caught(error: unknown): void {
      step();
      session.failure.arose(error);
    },
    known: <T>(value: T): T => session.phantoms.need(value),
    key: <T>(holder: unknown, key: T): T =>
      session.phantoms.has(key) && types.isMap(holder) ? session.phantoms.need(key) : key,
    type: (type: unknown): unknown => typeFor(session, type),
    reach: (site: number): void => session.probes.reach(site),
    enter: (name: string): number => session.probes.enter(name),
    look(...place: Look): Look {
      session.probes.look(...place);
      return place;
    },
    returns(site: number, frame: number, read: Look[2], value: unknown): unknown {
      session.probes.look(site, frame, read, { value });
      return value;
    },
    blankArguments: BLANK_ARGUMENTS,
    get blank(): boolean {
      return session.functions.classes.blank !== undefined;
    },

    /** Counts the resumption in a reaction just before it, which leaves the `await` itself as it is. */
    away(value: unknown): Promise<unknown> {
      const promise = Promise.resolve(value);
      whenSettled(promise, ({ threw }) => threw || session.timeline.step(true));
      return promise;
    },

    resumed<T>(value: T): T {
      step();
      return value;
    },

    import(...args: unknown[]): unknown {
      const builtin = builtinNamed('import');
      const target = builtin && session.world.builtinThing(builtin);
      return session.calls.ask({ op: 'call', target, self: undefined, args, name: 'import' });
    },

    field(object: object | undefined, key: string): object | undefined {
      if (object === undefined || object === null) return undefined;
      const field = session.functions.classes.fieldOf(object, key, true);
      if (!field)
        throw new TypeError(
          `Cannot read private member ${key.replace(/^.*#/, '#')} from an object whose class did not declare it`,
        );
      return {
        get value(): unknown {
          return field.get();
        },
        set value(value: unknown) {
          field.set(value);
        },
        get method(): unknown {
          const fn = field.get();
          return typeof fn === 'function' ? (...args: unknown[]) => Reflect.apply(fn, object, args) : fn;
        },
      };
    },
  };
}
