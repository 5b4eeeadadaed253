// Seams on methods.
import { SeamOptionsError } from './errors.js';
import type { AnyFunction, Settings } from './options.js';
import { seam } from './seam.js';
import { validateId } from './validation.js';

/** The method is `old`, unless `old` is given, which makes it `new`. A string names another method of the same object. */
export interface MethodOptions extends Settings {
  old?: AnyFunction | string;
  new?: AnyFunction | string;
}

function seamFor(id: string, method: AnyFunction, options: MethodOptions): AnyFunction {
  if (options.old !== undefined && options.new !== undefined) {
    throw new SeamOptionsError(`seam('${id}'): the method itself is old or new, so give only the other.`);
  }
  const [role, otherRole] = options.old === undefined ? (['old', 'new'] as const) : (['new', 'old'] as const);
  const name = options[otherRole];
  const make = (other: unknown): AnyFunction => seam(id, { ...options, [role]: method, [otherRole]: other } as never);
  if (typeof name !== 'string') return make(name);
  // Only `this` can tell which function the name stands for, and a shadow needs that very function.
  const made = new WeakMap<object, AnyFunction>();
  make(function named(this: Record<string, AnyFunction>, ...args: unknown[]): unknown {
    return this[String(name)](...args);
  });
  function seamed(this: Record<string, unknown>, ...args: unknown[]): unknown {
    const other = this?.[String(name)];
    if (typeof other !== 'function')
      throw new SeamOptionsError(`seam('${id}'): ${otherRole} is "${name}", and there is no such method.`);
    if (!made.has(other)) made.set(other, make(other));
    return Reflect.apply(made.get(other) as AnyFunction, this, args);
  }
  return Object.defineProperties(seamed, { name: { value: method.name }, length: { value: method.length } });
}

export interface SeamDecorator {
  <F extends AnyFunction>(method: F, context: { kind: 'method' }): F;
  <D extends PropertyDescriptor>(holder: object, key: string | symbol, descriptor: D): D;
}

/** `@Seam('price', { new: newPrice, callBoth: true })`, as a standard decorator or with `experimentalDecorators`. */
export function Seam(id: string, options: MethodOptions = {}): SeamDecorator {
  validateId('Seam', id);
  return ((first: unknown, second: { kind?: string }, descriptor?: PropertyDescriptor): unknown => {
    if (second?.kind === 'method') return seamFor(id, first as AnyFunction, options);
    if (typeof descriptor?.value !== 'function') throw new SeamOptionsError(`@Seam('${id}') goes on a method.`);
    return { ...descriptor, value: seamFor(id, descriptor.value, options) };
  }) as SeamDecorator;
}

/** Puts a seam on a method of an object, or of a prototype. Its id is the method's name by default. Gives the function that takes it off. */
export function seamMethod<T extends object>(
  holder: T,
  key: keyof T & string,
  options: MethodOptions & { id?: string } = {},
): () => void {
  const { id = key, ...rest } = options;
  const method: unknown = Object(holder)[key];
  if (typeof method !== 'function') throw new SeamOptionsError(`seamMethod: the object has no method ${String(key)}.`);
  const before = Reflect.getOwnPropertyDescriptor(holder, key);
  const { enumerable = false, configurable = true } = before ?? {};
  const value = seamFor(id, method as AnyFunction, rest);
  const isPut = Reflect.defineProperty(holder, key, { value, writable: true, enumerable, configurable });
  if (!isPut)
    throw new SeamOptionsError(
      `seamMethod: ${key} cannot be replaced, as its object is frozen or is a module. Use seam().`,
    );
  return () => void (before ? Reflect.defineProperty(holder, key, before) : Reflect.deleteProperty(holder, key));
}
