// Records a call of code that was not rewritten: all that goes in, what comes out, and what it changed of the former.
import { isObject } from '../../recording/builtins.js';
import type { Target } from '../target.js';
import { eachReference, knownSize, seeClass, track } from './state/admit.js';
import { isNativePromise } from './state/contents.js';
import type { Entry } from './state/entry.js';
import type { Log } from './state/log.js';
import { open, seeAll } from './state/sync.js';
import { Tape } from './tape.js';

/** A larger `this` or argument is recorded in part, and a replay that needs the rest is incomplete. */
const MOST_SLOTS = 100_000;

/** A socket or a pool cannot be made again from its fields. */
function isData({ kind, object }: Entry): boolean {
  if (/^(function|opaque|promise|symbol|weakmap|weakset)$/.test(kind)) return false;
  if (object === globalThis || object === process.env) return false;
  return !Object.hasOwn(object, '_events');
}

function seeWhole(log: Log, given: [name: string, value: unknown][]): void {
  const entries = new Set(given.flatMap(([name, value]) => track(log, value, undefined, name) ?? []));
  let left = MOST_SLOTS;
  for (const entry of entries) {
    if (!isData(entry) || knownSize(entry) > left || left <= 0) continue;
    entry.handle = false;
    seeAll(log, entry);
    seeClass(log, entry.proto);
    left -= (entry.now.props?.keys.length ?? 0) + (entry.now.items?.keys.length ?? 0);
    eachReference(entry.now, (value) => {
      const inner = log.entries.get(value);
      if (inner) entries.add(inner);
    });
    open(log, entry);
  }
}

export function recordUnobserved(
  target: Target,
  fn: (...args: never[]) => unknown,
  self: unknown,
  args: unknown[],
): unknown {
  const tape = new Tape(target, undefined);
  tape.call('call', self, args);
  tape.callback = undefined;
  if (tape.take) tape.take.root.unobserved = true;
  tape.attempt((log) =>
    seeWhole(log, [...args.map((arg, i): [string, unknown] => [`arguments[${i}]`, arg]), ['this', self]]),
  );
  let value: unknown;
  try {
    value = Reflect.apply(fn, self, args);
  } catch (error) {
    tape.returned(error, true, false);
    throw error;
  }
  // Only a native promise can be watched. A seam gives its caller one anyway.
  if (isObject(value) && !isNativePromise(value) && typeof Reflect.get(value, 'then') === 'function')
    value = Promise.resolve(value);
  tape.returned(value, false, false);
  return value;
}
