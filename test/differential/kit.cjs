// The outside package of generated programs. It also runs them, and logs all that they can observe.
const { types } = require('node:util');

Error.stackTraceLimit = 200;
let log = [];
let tick = 0;

/** Runs no getter and no trap. */
function describe(value, depth = 2) {
  if (Object(value) !== value) return Object.is(value, -0) ? '-0' : `${typeof value} ${String(value)}`;
  if (types.isProxy(value)) return 'proxy';
  if (types.isNativeError(value)) return 'error';
  if (depth === 0 || types.isPromise(value)) return typeof value;
  const slots = Object.entries(Object.getOwnPropertyDescriptors(value));
  const shown = slots.filter(([key, { enumerable }]) => enumerable || key === 'name' || key === 'length');
  return `{${shown.map(([key, slot]) => `${key}: ${'value' in slot ? describe(slot.value, depth - 1) : 'accessor'}`)}}`;
}

function trace(value) {
  log.push({ trace: describe(value), tick });
  return value;
}

function caught(error) {
  if (!types.isNativeError(error)) return void trace(error);
  log.push({ error: `${error.name}: ${error.message}`, stack: error.stack, tick });
}

const TRAPS = 'get set has ownKeys deleteProperty getOwnPropertyDescriptor getPrototypeOf defineProperty'.split(' ');
function traced(name, value) {
  trace(name);
  return value;
}

const make = () => ({ a: 1, b: 'x', n: 2, list: [1, 2], inner: { a: 5, list: [6] }, run: (value) => value });

class Parent {
  #calls = 0;
  list = [4];
  inner = { a: 1 };
  constructor(a) {
    this.a = a;
  }
  run(value) {
    return [this.#calls++, value];
  }
  get lazy() {
    return traced('outside getter', this.#calls++);
  }
  set lazy(value) {
    trace(value);
  }
}

/** Each program gets fresh state, so that it behaves alike in any batch. */
function reset() {
  let n = 0;
  let kept;
  const trap =
    (name) =>
    (...args) =>
      traced(`${name} ${describe(args[1], 0)}`, Reflect[name](...args));
  Object.assign(exports, {
    shared: make(),
    live: new Parent(1),
    proxy: new Proxy(make(), Object.fromEntries(TRAPS.map((name) => [name, trap(name)]))),
    coerced: { [Symbol.toPrimitive]: (hint) => traced(hint, 'n') },
    // biome-ignore lint/suspicious/noThenProperty: programs await it
    thenable: { then: (resolve) => resolve(traced('outside then', n++)) },
    iterable: { [Symbol.iterator]: () => exports.steps(n++) },
    next: () => n++,
    keep(value) {
      const last = kept;
      kept = value;
      return last;
    },
    change(object) {
      if (Array.isArray(object)) object.push(n++);
      else object.n = n++;
      exports.shared.a++;
      return object;
    },
  });
  delete globalThis.leaked;
}

exports.same = (value) => value;
Object.assign(exports, {
  trace,
  caught,
  make,
  Parent,
  call: (fn, value) => fn(value, 1),
  read: (object) => [object.a, object.lazy],
  drain: (iterable) => [...iterable],
  tag: (strings, ...values) => [strings.raw.join('|'), ...values],
  soon: async (value) => value,
  later: (value) => new Promise((resolve) => setImmediate(resolve, value)),
  defer: (fn, value) => void setImmediate(fn, value),
  refuse: () => new Promise((_, reject) => setImmediate(reject, new Error('refused'))),
  fail() {
    throw new Error('outside failure');
  },
  attempt(fn) {
    try {
      return fn();
    } catch (error) {
      return caught(error);
    }
  },
  *steps(first) {
    try {
      yield first;
      yield make();
    } finally {
      trace('outside steps end');
    }
  },
  async *stream() {
    try {
      yield await exports.later(make());
      yield 2;
    } finally {
      trace('outside stream end');
    }
  },
});

/** Counts turns of the microtask queue, so that each entry of the log tells on which it was made. */
async function countTicks() {
  for (tick = 0; tick < 40; tick++) await null;
}

exports.run = async (load) => {
  log = [];
  reset();
  const { entry } = await load();
  for (let calls = 0; calls < 2; calls++) {
    countTicks();
    try {
      const value = await entry(make(), (given) => traced('callback', given));
      log.push({
        outcome: 'returned',
        value: describe(value),
        text: typeof value === 'string' ? value : undefined,
        tick,
      });
    } catch (error) {
      log.push({ outcome: 'threw', text: types.isNativeError(error) ? error.message : undefined });
      caught(error);
    }
    for (let turn = 0; turn < 8; turn++) await new Promise(setImmediate);
  }
  return log;
};
process.on('unhandledRejection', (error) => caught(traced('unhandled', error))).on('rejectionHandled', () => {});
