import assert from 'node:assert/strict';
import { roundTrips } from '../support/round-trip.mjs';

roundTrips('functions of every form', {
  'a nested function sees each factory call apart': {
    break: ['total += n', 'total -= n'],
    refactor: [
      ['let total = start', 'let sum = start'],
      ['total += n; return total', 'sum += n; return sum'],
    ],
    code: `function make(start) { let total = start; return function subject(n) { total += n; return total; }; }
      const [a, b] = [make(1), make(100)];
      await report(() => a(1), () => b(2), () => a(3));`,
  },
  'closures from a loop keep their own variables': {
    break: ['i * 10', 'i * 11'],
    code: `const handlers = [];
      for (let i = 0; i < 3; i++) { const label = 'h' + i; handlers.push(() => label + i * 10); }
      const subject = () => handlers.map((handler) => handler());
      await report(subject);`,
  },
  'a constructor with fields, defaults and a parent': {
    method: 'main.mjs::Order',
    volatile: true,
    break: ['#state = "new"', '#state = "old"'],
    code: `class Order { id = Math.random(); #state = "new"; constructor({ lines = [] } = {}) { this.count = lines.length; this.state = this.#state; } }
      class Rush extends Order { constructor() { super({ lines: [1] }); } }
      await report(() => new Order(), () => new Order({ lines: [1, 2] }), () => new Rush());`,
  },
  'a derived constructor over a class of Node': {
    method: 'main.mjs::Job.constructor',
    recordings: 1,
    break: ['this.tries = 0', 'this.tries = 1'],
    code: `import { EventEmitter } from 'node:events';
      class Job extends EventEmitter { log = []; #id = 4; constructor(name) { super(); this.name = name + this.#id; this.tries = 0; this.on('run', () => this.log.push(name)); this.emit('run'); } }
      new Job('a');`,
  },
  'a function called with new': {
    method: 'main.cjs::Point',
    break: ['this.x = x', 'this.x = -x'],
    cjs: `function Point(x) { if (!(this instanceof Point)) return new Point(x); this.x = x; this.double = this.twice(); }
      Point.prototype.twice = function () { return this.x * 2; };
      exports.done = report(() => new Point(2), () => Point(3));`,
  },
  'a getter and a setter': {
    method: 'main.mjs::Box.size',
    break: ['this.#size = n * 2', 'this.#size = n * 3'],
    code: `class Box { #size = 1; get size() { return this.#size + 1; } set size(n) { this.#size = n * 2; } }
      const box = new Box();
      await report(() => { box.size = 4; }, () => box.size);`,
  },
  'a static method with static private state': {
    method: 'main.mjs::Ids.next',
    break: ['++Ids.#last', '--Ids.#last'],
    code: `class Ids { static #last = 10; static prefix = 'id'; static { Ids.prefix += '-'; } static next() { return this.prefix + ++Ids.#last; } }
      await report(() => Ids.next(), () => Ids.next());`,
  },
  'a private method': {
    method: 'main.mjs::Till.#round',
    recordings: 2,
    break: ['/ this.#step', '* this.#step'],
    code: `class Till { #step = 5; #round(n) { return Math.round(n / this.#step); } pay(n) { return this.#round(n); } }
      new Till().pay(12); new Till().pay(18);`,
  },
  'an arrow in a class field uses private members': {
    method: 'main.mjs::Counter.hit',
    break: ['this.#count++', 'this.#count--'],
    code: `class Counter { #count = 0; #show(n) { return this.name + n; } constructor(name) { this.name = name; } hit = () => { this.#count++; return this.#show(this.#count); }; }
      const [a, b] = [new Counter('a'), new Counter('b')];
      await report(a.hit, b.hit, a.hit);`,
  },
  'a method of an object literal': {
    method: 'main.mjs::api.total',
    break: ['* this.rate', '+ this.rate'],
    code: `const api = { rate: 3, calls: 0, get twice() { return this.rate * 2; }, total(n) { this.calls++; return n * this.rate + this.twice + this.calls; } };
      await report(() => api.total(2), () => api.total(3));`,
  },
  'super in a method of an object literal': {
    method: 'main.mjs::child.name',
    break: ["'base'", "'other'"],
    code: `const base = { name() { return 'base'; } }; const child = { __proto__: base, name() { return super.name() + [this.name].join().length; } };
      await report(() => child.name());`,
  },
  'a default export': {
    method: 'lib.mjs::default',
    break: ['lib.mjs', 'n + 1', 'n + 2'],
    files: { 'lib.mjs': 'export default (n) => n + 1;' },
    code: `import next from './lib.mjs'; await report(() => next(1));`,
  },
  'a generator is followed until it is done': {
    volatile: true,
    break: ['i < n', 'i < n - 1'],
    code: `function* subject(n, at = Date.now()) { for (let i = 0; i < n; i++) yield [i, Math.random(), at]; yield* ['end']; }
      await report(() => [...subject(3)]);`,
  },
  'a generator is sent values, thrown into and closed': {
    recordings: 3,
    break: ['sum += ', 'sum -= '],
    code: `import { send } from 'kit';
      function* subject() { let sum = 0; try { for (;;) sum += yield sum; } catch (error) { yield error.message; } finally { send(sum); } }
      const [a, b, c] = [subject(), subject(), subject()];
      a.next(); a.next(2); a.next(3); a.return();
      b.next(); b.throw(new Error('stop')); b.next();
      for (const n of c) break;`,
  },
  'an async generator': {
    volatile: true,
    break: ['page < 2', 'page < 1'],
    code: `import { sleep } from 'kit';
      async function* rows(page) { yield await sleep(1, page + Math.random()); yield sleep(1, 'late'); }
      async function* subject() { for (let page = 0; page < 2; page++) yield* rows(page); yield 'end'; }
      await report(async () => { const all = []; for await (const row of subject()) all.push(row); return all; });`,
  },
  'arguments, rest and sloppy this': {
    break: ['arguments.length', 'arguments.length + 1'],
    cjs: `function helper() { 'use strict'; return typeof this; }
      function subject(a) { arguments[0] = 9; const inner = () => arguments.length; return [a, inner(), [].slice.call(arguments, 1), helper(), Math.max.apply(null, arguments)]; }
      exports.done = report(() => subject(1, 2, 3));`,
  },
  'a named function expression calls itself': {
    code: `const subject = function walk(n) { walk.calls = (walk.calls ?? 0) + 1; return n ? walk(n - 1) : walk.calls; };
      await report(() => subject(2), () => subject(1));`,
  },
  'a class made in a factory, and a mixin': {
    break: ['+ tag', '+ tag + 1'],
    code: `const tagged = (Base, tag) => class extends Base { #seen = 0; name() { return super.name() + tag + this.#seen++; } };
      class Thing { name() { return 'thing'; } }
      class Both extends tagged(tagged(Thing, 'a'), 'b') {}
      const both = new Both();
      const subject = (item) => { class Local extends Thing { size = 2; } return [item.name(), new Both().name(), new Local().size, item instanceof Thing]; };
      await report(() => subject(both), () => subject(both));`,
  },
  'a function that calls eval is said to be out of reach, and still runs': {
    recordings: 0,
    cjs: `function subject(a) { return eval('a + 1'); } console.log(subject(1));`,
  },
  'a helper that calls eval is impersonated': {
    volatile: true,
    cjs: `function compute(text) { const x = Math.random(); return eval(text); }
      const subject = () => [compute('x + 1'), new Function('a', 'return a + Math.random()')(1)];
      exports.done = report(subject);`,
  },
  'require and import inside the call': {
    break: ['lib.cjs', 'n * 2', 'n * 3'],
    files: {
      'lib.cjs': 'const make = () => (n) => n * 2; exports.twice = make();',
      'other.mjs': 'export const three = () => 3;',
    },
    cjs: `async function subject(n) { return [require('./lib.cjs').twice(n), (await import('./other.mjs')).three(), require('node:path').basename(__filename)]; }
      exports.done = report(() => subject(4));`,
  },
  'a file that requires JSON': {
    files: {
      'rates.json': '{ "vat": 2 }',
      'lib.cjs': "const rates = require('./rates.json'); exports.vat = () => rates.vat;",
    },
    cjs: `const { vat } = require('./lib.cjs'); const subject = () => vat(); exports.done = report(subject);`,
  },
  'an import cycle calls the function before its file has run': {
    recordings: 1,
    files: { 'other.mjs': "import { subject } from './main.mjs'; subject(1);" },
    code: `import './other.mjs'; export function subject(n) { return n + 1; }`,
  },
  'import.meta': { code: `const subject = () => import.meta.url.endsWith('main.mjs'); await report(subject);` },
});

roundTrips('depth', {
  'a deeper constructor, getter, private method and callback are impersonated': {
    method: 'main.mjs::Shop.subject',
    rule: { depth: 1 },
    volatile: true,
    refactor: [
      ['this.a = Math.random()', 'this.a = never()'],
      ['return Math.random() + 1', 'return never()'],
      ['return Math.random() + 2', 'return never()'],
      ['n + Math.random()', 'never()'],
    ],
    code: `class Item { constructor() { this.a = Math.random(); } }
      const noisy = (n) => n + Math.random();
      class Shop { get rate() { return Math.random() + 1; } async #load() { return Math.random() + 2; }
        async subject() { const item = new Item(); return [item.a, item instanceof Item, this.rate, await this.#load(), [1, 2].map(noisy)]; } }
      await report(() => new Shop().subject());`,
  },
  'a closure runs at the depth of the function that made it': {
    rule: { depth: 1 },
    break: ['n * 2', 'n * 3'],
    code: `const apply = (fn) => fn(4) + 1; const subject = () => apply((n) => n * 2); await report(subject);`,
  },
  'one function is inside at one depth and impersonated at another': {
    rule: { depth: 2 },
    code: `const seen = []; const see = (n) => seen.push(n); const deeper = () => see(1);
      function subject() { see(1); see(1); deeper(); see(1); return seen.length; }
      await report(subject);`,
  },
  'async recursion below the depth is still one recording': {
    rule: { depth: 1 },
    code: `async function subject(n) { await null; return n ? 1 + (await subject(n - 1)) : 0; } await report(() => subject(3));`,
  },
  'with additivity, each nested call replays by itself': {
    rule: { additivity: true },
    recordings: 3,
    volatile: true,
    code: `import { sleep } from 'kit';
      async function subject(n, seen) { seen.push(await sleep(1, Math.random())); return n ? [n, await subject(n - 1, seen), seen.length] : 0; }
      await subject(2, []);`,
    check: (results) => assert.deepEqual(results[0].value, [2, [1, 0, 3], 3]),
  },
});
