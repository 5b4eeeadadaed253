const { call, bind } = Function.prototype;

/** A function that calls `fn` on `self`, and leaves no frame in a stack trace. It reads nothing of `fn`. */
export function bindTo(fn: unknown, self: unknown): unknown {
  return typeof fn === 'function' ? Reflect.apply(bind, call, [fn, self]) : fn;
}

const first = <T>(value?: T): T | undefined => value;

function pair<T>(this: { key: unknown }, value: T, key: unknown): T {
  this.key = key;
  return value;
}

const PASSING = `read global assigned wrote target getPrivate putPrivate inherited callee methodPrivate create parent
  importing arg last args result tag convert extending spread keys unpack iterate iterateAsync away back yields
  resumed delegate delegated returns`;
const PAIRING = 'get put update method tagMethod equals has is';

/** The hooks of code that has no copy for idle runs. They do nothing, and the optimizer removes them. */
export const idle: object = Object.fromEntries([
  ['key', undefined],
  ['bound', bindTo],
  ...PASSING.split(/\s+/).map((name) => [name, first]),
  ...PAIRING.split(' ').map((name) => [name, pair]),
]);
