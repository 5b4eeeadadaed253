// Iteration and destructuring. Each function gives what the engine should iterate or take apart instead.
import { types } from 'node:util';
import type { Shape } from '../../instrument/rewrite/manifest.js';
import { builtins, isObject } from '../../recording/builtins.js';
import { invoke } from './calls.js';
import type { Frame } from './frame.js';
import { find, isExotic, isFlat, read, readFound, siteOf, view } from './properties.js';
import { admit, knownSize } from './state/admit.js';
import { type Found, lookup, Trapped } from './state/lookup.js';
import { isOutsideFunction } from './state/readable.js';
import { seeAll, seeSize } from './state/sync.js';
import { awaitable } from './thenables.js';

type Shaper = (value: unknown, position: number) => unknown;
export type Step = 'next' | 'throw' | 'return';
/** Runs one step of an iterator, with what must happen before and after it. */
export type Around = (step: Step, value: unknown, run: () => unknown) => unknown;

/** A larger collection is not compared whole after every outside call in a loop over it. */
const SMALL_COLLECTION = 256;

const isPlain = (found: Found): found is PropertyDescriptor | undefined => !(found instanceof Trapped) && !found?.get;

export function unpack(frame: Frame, value: unknown, shape: Shape | 0 | undefined): unknown {
  if (!shape || !isObject(value)) return value;
  if (isFlat(shape)) return shape.some((key) => isExotic(frame, value, key, true, false)) ? view(frame, value) : value;
  const parts = 'array' in shape ? shape.array : shape.object;
  const shaper: Shaper | undefined = parts.some(Boolean) ? (inner, i) => unpack(frame, inner, parts[i]) : undefined;
  return 'array' in shape ? iterate(frame, value, shaper) : view(frame, value, shaper);
}

/** An array or a collection may change between the turns of a loop, so each turn sees what it is about to read. */
function following(frame: Frame, list: object, method: () => Iterator<unknown>, shaper: Shaper | undefined): object {
  const iterator = Reflect.apply(method, list, []);
  let position = 0;
  const next = (): IteratorResult<unknown> => {
    let unseen = false;
    frame.each((log) => {
      const entry = log.entries.get(list);
      if (!entry || entry.fresh === log.stretch) return;
      if (entry.kind === 'array') for (const key of ['length', `${position}`]) lookup(log, list, key);
      else if (position === 0 || knownSize(entry) <= SMALL_COLLECTION) seeAll(log, entry);
      else {
        seeSize(log, entry);
        unseen = true;
      }
    });
    const result = iterator.next();
    if (unseen && Array.isArray(result.value)) frame.each((log) => admit(log, result.value[1], 0));
    position++;
    return shaper && !result.done ? { done: false, value: shaper(result.value, position - 1) } : result;
  };
  return { [Symbol.iterator]: () => ({ next }) };
}

/** Follows the iteration protocol with each read and call observed. */
function protocol(frame: Frame, source: object, key: symbol, method: unknown, around: Around): object {
  const start = (): unknown => {
    const iterator = invoke(frame, method, source, [], siteOf(key));
    if (!isObject(iterator)) return iterator;
    const stepper = (step: Step, fn: unknown): unknown =>
      typeof fn === 'function'
        ? (...args: unknown[]) => around(step, args[0], () => invoke(frame, fn, iterator, args, siteOf(step)))
        : fn;
    const optional = (step: Step): unknown => {
      frame.wake(step);
      const fn = stepper(step, read(frame, iterator, step));
      // The engine waits here even where a synchronous iterator has no such method.
      if (!fn && key === Symbol.iterator && frame.inAsyncStep) frame.suspend();
      return fn;
    };
    return Object.defineProperties(
      { next: stepper('next', read(frame, iterator, 'next')) },
      { return: { get: () => optional('return') }, throw: { get: () => optional('throw') } },
    );
  };
  return { [key]: start };
}

/** The engine reads `done` and `value`. */
function resultFor(frame: Frame, result: unknown, shaper?: (value: unknown) => unknown): unknown {
  if (!isObject(result)) return result;
  if (shaper) return view(frame, result, (value, position) => (position === 1 ? shaper(value) : value));
  return unpack(frame, result, ['done', 'value']);
}

export function iterate(frame: Frame, source: unknown, shaper?: Shaper, around?: Around): unknown {
  if (!isObject(source)) {
    if (!around || typeof source !== 'string') return source;
    return protocol(frame, Object(source), Symbol.iterator, String.prototype[Symbol.iterator], around);
  }
  const found = find(frame, source, Symbol.iterator);
  if (isPlain(found) && !around) {
    const method: unknown = found?.value;
    if (typeof method !== 'function') return source;
    const tracked = frame.some((log) => log.entries.has(source));
    const native = builtins.has(method);
    const own = !native && types.isGeneratorFunction(method) && !frame.some((log) => isOutsideFunction(log, method));
    if (!shaper && (own || (native && !tracked))) return source;
    const isList = Array.isArray(source) || types.isMap(source) || types.isSet(source) || ArrayBuffer.isView(source);
    if (native && isList) return following(frame, source, method as never, shaper);
  }
  const method = readFound(frame, source, Symbol.iterator, found);
  if (typeof method !== 'function') return isPlain(found) ? source : { [Symbol.iterator]: method };
  let position = 0;
  const plainly: Around = (step, _, run) =>
    step === 'next' ? resultFor(frame, run(), shaper && ((value) => shaper(value, position++))) : run();
  return protocol(frame, source, Symbol.iterator, method, around ?? plainly);
}

/** For `for await` and an async `yield*`. The engine waits after each step. */
export function iterateAsync(frame: Frame, source: unknown, stepped?: (result: unknown) => void): unknown {
  if (source === undefined || source === null) return source;
  const waiting =
    (awaited: (result: unknown) => unknown): Around =>
    (step, value, run) => {
      frame.wake(step, value);
      frame.inAsyncStep = true;
      const result = run();
      stepped?.(result);
      const given = awaited(result);
      frame.suspend(stepped !== undefined);
      return given;
    };
  const found = isObject(source) ? find(frame, source, Symbol.asyncIterator) : undefined;
  const method = isObject(source) ? readFound(frame, source, Symbol.asyncIterator, found) : undefined;
  if (typeof method === 'function') {
    return protocol(
      frame,
      source as object,
      Symbol.asyncIterator,
      method,
      waiting((result) => awaitable(frame, result)),
    );
  }
  if (method !== undefined && method !== null) return { [Symbol.asyncIterator]: method };
  const valueIn = (result: unknown): unknown => {
    const slot = isObject(result) && find(frame, result, 'done') ? find(frame, result, 'value') : undefined;
    const value: unknown = isPlain(slot) ? slot?.value : undefined;
    const awaited = awaitable(frame, value);
    return awaited === value ? result : { done: (result as IteratorResult<unknown>).done, value: awaited };
  };
  return iterate(frame, source, undefined, waiting(valueIn));
}
