// What changed code holds of a package's exports: their data as it is, and functions whose calls the replay decides.
import { inspect } from 'node:util';
import { builtins, isObject } from '../../../recording/builtins.js';
import { step } from '../../likeness.js';
import { installed } from '../realm.js';
import type { Session } from '../session.js';

function isData(value: unknown): boolean {
  if (!isObject(value) || Array.isArray(value) || value instanceof RegExp) return true;
  if (typeof value === 'function' || ![Object.prototype, null].includes(Object.getPrototypeOf(value))) return false;
  const descriptors = Object.values(Object.getOwnPropertyDescriptors(value));
  return descriptors.length > 0 && descriptors.every(({ get, value: each }) => !get && typeof each !== 'function');
}

export class Views {
  private readonly views = new Map<unknown, object>();
  private readonly reals = new WeakMap<object, unknown>();

  constructor(private readonly session: Session) {}

  realOf(view: unknown): unknown {
    return isObject(view) ? this.reals.get(view) : undefined;
  }

  /** Gives undefined where the real object lacks it: the app may have added it as it started. */
  read(holder: unknown, key: PropertyKey): { value: unknown } | undefined {
    const ending = isObject(holder) ? this.session.assumptions.packages.run(() => Reflect.get(holder, key)) : undefined;
    if (ending && !ending.threw && ending.value !== undefined) return ending;
    return key === 'default' ? { value: holder } : undefined;
  }

  of(real: unknown, name: string, holder?: unknown): unknown {
    const { session } = this;
    const builtin = builtins.get(real);
    if (builtin) return installed(builtin);
    if (isData(real)) {
      session.assumptions.add('package', name);
      return real;
    }
    const target = typeof real === 'function' ? session.world.standIns.functionShell() : {};
    const call = (op: 'call' | 'new', self: unknown, args: unknown[]): unknown =>
      session.calls.ask({ op, target: undefined, self, args, name, real: { fn: real, self: holder } });
    const view =
      this.views.get(real) ??
      new Proxy(Object.assign(target, { [inspect.custom]: () => `[${name}]` }), {
        get: (_, key) => {
          if (key === inspect.custom || key in Function.prototype)
            return Reflect.get(typeof real === 'function' && key === 'name' ? real : target, key);
          if (typeof key === 'symbol' || /^(prototype|then|__esModule)$/.test(key))
            return Reflect.get(real as object, key);
          const found = session.busy ? undefined : this.read(real, key);
          return found ? this.of(found.value, step(name, key), real) : session.phantoms.make(step(name, key), true);
        },
        has: (_, key) => key in (real as object),
        apply: (_, self, args) => call('call', session.variables.receiver(self), args),
        construct: (_, args, newTarget) => call('new', newTarget, args) as object,
      });
    this.views.set(real, view);
    this.reals.set(view, real);
    return view;
  }
}
