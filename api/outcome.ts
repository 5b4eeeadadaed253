// One way to go on after a call, whether that returned at once or gave a promise.
import { isObject } from '../recording/builtins.js';
import type { Outcome } from './errors.js';
import type { Settings } from './options.js';

export type Eventual<T> = T | Promise<T>;

export function outcomeOf(call: () => unknown): Eventual<Outcome> {
  try {
    const value = call();
    if (!isObject(value) || typeof Reflect.get(value, 'then') !== 'function') return { threw: false, value };
    return Promise.resolve(value).then(
      (resolved) => ({ threw: false, value: resolved }),
      (reason) => ({ threw: true, value: reason }),
    );
  } catch (error) {
    return { threw: true, value: error };
  }
}

export function after<T, R>(eventual: Eventual<T>, next: (value: T) => Eventual<R>): Eventual<R> {
  return eventual instanceof Promise ? eventual.then(next) : next(eventual);
}

export function give({ threw, value }: Outcome): unknown {
  if (threw) throw value;
  return value;
}

export function isExpected(error: unknown, { expectedErrorTypes = [] }: Settings): boolean {
  const { name, code, constructor: type } = Object(error);
  return expectedErrorTypes.some((each) =>
    typeof each === 'string' ? [name, code, type?.name].includes(each) : error instanceof each,
  );
}
