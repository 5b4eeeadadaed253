// Module state that generated code may use. A program gets only the declarations that it names, in this order.
export const FIXTURES = {
  seen: 'const seen = [];',
  queue: 'const queue = [];',
  turns: 'let turns = 0;',
  count: 'let count = 1;',
  label: "var label = 'n';",
  symbol: "const symbol = Symbol('own');",
  pattern: 'const pattern = /a/g;',
  trace: 'const { trace } = kit;',
  show: `const show = (value) => Array.isArray(value) ? 'array ' + value.length : Object(value) === value ? typeof value : String(value);`,
  see: 'function see(value) { seen.push(show(value)); return value; }',
  caught:
    'function caught(error) { seen.push(error instanceof Error ? error.message : show(error)); kit.caught(error); }',
  finish: 'function finish() { for (const each of queue.splice(0)) see(each()); return seen.splice(0).join(); }',
  helper: 'function helper(value, other = count++) { return value ?? other; }',
  fail: "function fail() { throw new TypeError('own failure'); }",
  tag: 'function tag(strings, ...values) { return [strings.raw[0], values.length]; }',
  factory:
    'function factory(state) { let calls = 0; return (next) => { const last = state; state = next; return calls++ ? last : calls; }; }',
  counter: 'const counter = factory(3);',
  steps: "function* steps(first) { try { count += (yield first) ?? 1; yield data; } finally { trace('steps end'); } }",
  ticks: "async function* ticks() { try { yield 1; yield await kit.later(data); } finally { trace('ticks end'); } }",
  slowly: 'async function slowly(value) { await null; count++; return value; }',
  thenable: "const thenable = { then(resolve) { resolve(trace('then')); } };",
  items: 'const items = [3, 1, { a: 2 }];',
  table: "const table = new Map([['a', 1], ['n', { a: 2 }]]);",
  data: `const data = { a: 1, b: 'b', n: 2, list: [1, [2]], inner: { a: 3, list: [], run: () => 4 },
  run(value) { return [this?.a, value]; }, get lazy() { return trace('get lazy'); }, set lazy(value) { trace(value); } };`,
  frozen: 'const frozen = Object.freeze({ a: 1, list: Object.freeze([1]), inner: {}, run() { return 1; } });',
  coerced:
    "const coerced = { n: 1, run() {}, valueOf() { trace('valueOf'); return this.n++; }, toString() { trace('toString'); return 'a'; } };",
  closing: `const closing = { [Symbol.iterator]() { let n = 0; return { next: () => ({ done: trace(n) > 1, value: n++ }),
  return() { trace('closed'); return {}; } }; } };`,
  proxy:
    "const proxy = new Proxy({ a: 1, n: 2, list: [1], inner: { a: 2 }, run() { return this.a; } }, Object.fromEntries(['get', 'set', 'has', 'ownKeys', 'deleteProperty', 'getOwnPropertyDescriptor', 'getPrototypeOf'].map((trap) => [trap, (...args) => { trace(trap); return Reflect[trap](...args); }])));",
  Legacy: 'function Legacy(a) { this.a = a; this.list = []; } Legacy.prototype.run = function () { return this.a; };',
  Base: `class Base { static total = 0; static #made = 0; #secret = 7; n = 1; list = [1]; inner = { a: 1 };
  constructor(a) { this.a = a; Base.#made++; } run(value) { return [this.#secret++, Base.#made, value]; }
  get lazy() { return this.#secret; } set lazy(value) { this.#secret = value; } }`,
  Derived: "class Derived extends Base { b = 'derived'; run(value) { return super.run(value).length; } }",
  Child:
    'class Child extends kit.Parent { b = count; constructor(a) { super(a); this.n = 3; } run(value) { return super.run(value); } }',
  instance: 'const instance = new Derived(2);',
};

export function fixturesFor(code) {
  const names = new Set();
  const add = (text) => {
    for (const [word] of text.matchAll(/(?<![\w#]|[^.]\.)\w+/g)) {
      if (!Object.hasOwn(FIXTURES, word) || names.has(word)) continue;
      names.add(word);
      add(FIXTURES[word]);
    }
  };
  add(code);
  return Object.keys(FIXTURES)
    .filter((name) => names.has(name))
    .map((name) => FIXTURES[name]);
}
