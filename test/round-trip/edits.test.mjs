import assert from 'node:assert/strict';
import { reports, roundTrips } from '../support/round-trip.mjs';

const gives = (value) => (results) =>
  assert.deepEqual([results[0].status, results[0].value], ['different', value], JSON.stringify(results));

roundTrips('edited source', {
  'a renamed module variable keeps its recorded value': {
    refactor: [
      ['let issued = 0', 'let count = 0'],
      ['++issued', '++count'],
      ['issued = 50', 'count = 50'],
    ],
    code: `let issued = 0; const subject = () => ++issued; issued = 50; await report(subject);`,
  },
  'a constant in another module, through a re-export': {
    files: {
      'rates.mjs': 'const BASE = 2; export const RATE = BASE * 2;',
      'index.mjs': "export * from './rates.mjs';",
    },
    edit: ['rates.mjs', 'BASE = 2', 'BASE = 3'],
    check: gives([60, 6]),
    code: `import { RATE } from './index.mjs'; import * as rates from './rates.mjs'; const subject = (n) => [n * RATE, rates.RATE]; await report(() => subject(10));`,
  },
  'a constant in CommonJS exports': {
    files: {
      'a.cjs': 'exports.RATE = 2; exports.LIMITS = { max: 1 };',
      'b.cjs': 'const FEE = 1; module.exports = { FEE, TIP: 5 };',
    },
    edit: [
      ['a.cjs', '= 2', '= 3'],
      ['a.cjs', 'max: 1', 'max: 9'],
      ['b.cjs', 'FEE = 1', 'FEE = 2'],
      ['b.cjs', 'TIP: 5', 'TIP: 6'],
    ],
    check: gives([3, 9, 2, 6]),
    cjs: `const a = require('./a.cjs'); const { FEE } = require('./b.cjs'); const b = require('./b.cjs');
      const subject = () => [a.RATE, a.LIMITS.max, FEE, b.TIP]; exports.done = report(subject);`,
  },
  'a constant in a factory, a static field and a private field': {
    edit: [
      ['step = 2', 'step = 3'],
      ['LIMIT = 5', 'LIMIT = 6'],
      ['#fee = 1', '#fee = 4'],
    ],
    check: gives([3, 6, 4]),
    code: `class Plan { static LIMIT = 5; #fee = 1; fee() { return this.#fee; } }
      function make() { const step = 2; return function subject(plan) { return [step, Plan.LIMIT, plan.fee()]; }; }
      await report(() => make()(new Plan()));`,
  },
  'a constant that a function computes': {
    edit: ['n * n', 'n * n * n'],
    check: gives(8),
    code: `const square = (n) => n * n; const TABLE = [1, 2].map((n) => square(n)); const subject = () => TABLE[1]; await report(subject);`,
  },
  'a helper is extracted to a method, a new file and an object': {
    method: 'main.mjs::Cart.subject',
    volatile: true,
    refactor: [
      [
        'tax.mjs',
        '',
        "import { luck } from 'kit'; const RATES = { vat: 2 }; export const taxed = (n) => n * RATES.vat + luck();",
      ],
      ["import { luck } from 'kit';", "import { taxed } from './tax.mjs';"],
      [
        'return this.net * 2 + luck() + tools.one(); }',
        'return this.#gross() + tools.one(); } #gross() { return taxed(this.net); }',
      ],
      ['one() { return ++this.calls; }', 'one() { return this.next(); }, next() { return ++this.calls; }'],
    ],
    code: `import { luck } from 'kit';
      const tools = { calls: 0, one() { return ++this.calls; } }; tools.one();
      class Cart { net = 4; subject() { return this.net * 2 + luck() + tools.one(); } }
      await report(() => new Cart().subject());`,
  },
  'a method is extracted within the object that is this': {
    method: 'main.cjs::total',
    refactor: [
      'total(n) { return n * this.rate; }',
      'total(n) { return this.times(n); }, times(n) { return n * this.rate; }',
    ],
    cjs: `module.exports = { rate: 2, total(n) { return n * this.rate; } }; module.exports.done = report(() => module.exports.total(2));`,
  },
  'a method is extracted to a prototype': {
    method: 'main.cjs::Cart.total',
    refactor: [
      'return this.n * 2; };',
      'return this.twice(); }; Cart.prototype.twice = function () { return this.n * 2; };',
    ],
    cjs: `function Cart(n) { this.n = n; } Cart.prototype.total = function () { return this.n * 2; }; exports.done = report(() => new Cart(2).total());`,
  },
  'a helper is inlined, lines move, and the function is renamed': {
    refactor: [
      ['const twice = (n) => n * 2;', '\n\n// moved\n'],
      [
        'function subject(list) { return list.map(twice).filter((n) => n > 2).length; }',
        'function count(list) { return list.map((n) => n * 2).filter((n) => n > 2).length; }',
      ],
    ],
    code: `const twice = (n) => n * 2; function subject(list) { return list.map(twice).filter((n) => n > 2).length; } await report(() => subject([1, 2]));`,
  },
  'a function without a name is found after others are added': {
    method: 'main.mjs::3',
    refactor: ["route('/a', (n) => n + 1);", "route('/new', (n) => n - 1);\nroute('/a', (n) => n + 1);"],
    break: ['n * 2', 'n * 3'],
    code: `const routes = {}; const route = (path, fn) => { routes[path] = fn; };\nroute('/a', (n) => n + 1);\nroute('/b', (n) => n * 2);\nawait report(() => routes['/b'](2));`,
  },
  'the style of an import changes, and then becomes await': {
    volatile: true,
    refactor: [
      ["import kit from 'kit'", "import { sleep, luck } from 'kit'"],
      ['return kit.sleep(1, 2).then((n) => n + kit.luck());', 'const n = await sleep(1, 2); return n + luck();'],
      ['function subject', 'async function subject'],
    ],
    code: `import kit from 'kit'; function subject() { return kit.sleep(1, 2).then((n) => n + kit.luck()); } await report(subject);`,
  },
  'a helper that uses a pool is extracted to a new file': {
    volatile: true,
    files: { 'db.mjs': "import { createHash } from 'node:crypto'; export const pool = createHash('sha1');" },
    refactor: [
      ['repo.mjs', '', "import * as db from './db.mjs'; export const load = () => db.pool.copy().digest('hex');"],
      ["import { pool } from './db.mjs';", "import { load } from './repo.mjs';"],
      ["pool.copy().digest('hex')", 'load()'],
    ],
    code: `import { pool } from './db.mjs'; const subject = () => pool.copy().digest('hex'); await report(subject);`,
  },
  'a cache, a class and the function itself move to another file': {
    refactor: [
      [
        'moved.cjs',
        '',
        'const cache = new Map(); class Item { #n; constructor(n) { this.#n = n; } get n() { return this.#n; } } function subject(item) { cache.set(item.n, cache.size); return cache.size; } module.exports = { cache, Item, subject };',
      ],
      [
        'const cache = new Map(); class Item { #n; constructor(n) { this.#n = n; } get n() { return this.#n; } } function subject(item) { cache.set(item.n, cache.size); return cache.size; }',
        "const { cache, Item, subject } = require('./moved.cjs');",
      ],
    ],
    cjs: `const cache = new Map(); class Item { #n; constructor(n) { this.#n = n; } get n() { return this.#n; } } function subject(item) { cache.set(item.n, cache.size); return cache.size; }
      exports.done = report(() => subject(new Item(1)), () => subject(new Item(2)));`,
  },
  'other spellings of one call of Node, and of the clock': {
    volatile: true,
    refactor: [
      ["import fs from 'node:fs';", "import { stat } from 'fs/promises'; import * as os from 'os';"],
      ['fs.promises.stat', 'stat'],
      ["import { hostname } from 'node:os';", ''],
      ['hostname()', 'os.hostname()'],
      ['Date.now()', 'new Date().getTime()'],
    ],
    code: `import fs from 'node:fs'; import { hostname } from 'node:os';
      const subject = async () => [(await fs.promises.stat('.')).size, hostname(), Date.now()]; await report(subject);`,
  },
  'a copy is as good an argument as the original': {
    refactor: ['send(order)', 'send({ ...order })'],
    break: ['order.paid = true; send(order);', 'send(order); order.paid = true;'],
    code: `import { send } from 'kit'; function subject(order) { order.paid = true; send(order); } await report(() => subject({ id: 1, paid: false }));`,
  },
  'changed code reads data that the recorded call did not': {
    edit: ['order.id', 'order.lines[0].sku + LABELS.sold'],
    check: gives('teasold'),
    code: `const LABELS = { sold: 'sold' }; const subject = (order) => order.id; await report(() => subject({ id: 1, lines: [{ sku: 'tea' }] }));`,
  },
  'a commit before its update is a difference, and two lookups may swap': {
    files: {
      'node_modules/db/index.js': 'exports.Client = class Client { async query(text) { return text.length; } };',
    },
    refactor: [
      "const a = await db.query('select a'); const b = await db.query('select bb');",
      "const b = await db.query('select bb'); const a = await db.query('select a');",
    ],
    edit: [
      "await db.query('update', [a, b]); await db.query('commit');",
      "await db.query('commit'); await db.query('update', [a, b]);",
    ],
    check: reports('different', 'order', /commit/),
    code: `import { Client } from 'db'; const db = new Client();
      async function subject() {
        const a = await db.query('select a'); const b = await db.query('select bb');
        await db.query('update', [a, b]); await db.query('commit');
      }
      await report(subject);`,
  },
  'an edit to a callback that had not run is said to be unchecked': {
    edit: ['send(1)', 'send(2)'],
    check: ([{ status, notes }]) => assert.deepEqual([status, /given to setTimeout/.test(notes)], ['same', true]),
    code: `import { send } from 'kit'; function subject() { setTimeout(() => send(1)); } await report(subject);`,
  },
  'a handle is shown by its class in a difference': {
    edit: ['send(1', 'send(2'],
    check: ([{ differences }]) => assert.equal(differences[0].actual, "send(2, URL 'https://shop.example/')"),
    code: `import { send } from 'kit'; const subject = () => send(1, new URL('https://shop.example')); await report(subject);`,
  },
  'a new write to state is a difference': {
    edit: ['return 1;', 'touched = true; order.seen = 1; return 1;'],
    check: (results) => {
      reports('different', 'state', /touched/)(results);
      reports('different', 'state', /order\.seen/)(results);
    },
    code: `let touched = false; function subject(order) { return 1; } await report(() => subject({}));`,
  },
  'a fix that no longer throws': {
    edit: ['user.address.city', 'user.address?.city ?? "none"'],
    check: gives('none'),
    code: `const subject = (user) => user.address.city; await report(() => subject({}));`,
  },
  'a fix goes on to a call that the failed call never reached': {
    edit: ['user.address.city', 'user.address?.city'],
    check: ([{ status, failure, assumed }]) => {
      assert.deepEqual([status, failure], ['different', 'gone']);
      assert.match(JSON.stringify(assumed), /mailer\.write\('hello'\)/);
    },
    code: `import { PassThrough } from 'node:stream'; import { send } from 'kit'; const mailer = new PassThrough();
      async function subject(user) { send('begin'); try { const city = user.address.city; mailer.write('hello'); } catch (error) { send('rollback'); throw error; } }
      await report(() => subject({}));`,
  },
  'a variable that was never read is not guessed': {
    edit: ['return 1', 'return flag ? 1 : 1'],
    check: reports('incomplete', 'unrecorded', /flag/),
    code: `let flag = false; flag = true; function subject() { return 1; } await report(subject);`,
  },
  'a cache that was never read is not taken as empty': {
    edit: ['return 1', "return cache.get('a') ?? 1"],
    check: reports('incomplete', 'unrecorded', /cache/),
    code: `const cache = new Map(); const fill = () => cache.set('a', 2); fill(); function subject() { return 1; } await report(subject);`,
  },
  'an environment variable that was never read is not guessed': {
    edit: ['process.env.REGION', 'process.env.ZONE ?? process.env.REGION'],
    check: reports('incomplete', 'unrecorded', /process\.env\.ZONE/),
    code: `const subject = () => process.env.REGION; await report(subject);`,
  },
  'an edited declaration that calls outside is not guessed': {
    edit: ["readdirSync('.')", "readdirSync('..')"],
    check: reports('incomplete', 'unrecorded', /base/),
    code: `import { readdirSync } from 'node:fs'; const base = readdirSync('.'); const subject = () => base.length > 0; await report(subject);`,
  },
  'a new read of the clock is a difference': {
    edit: ['return 1', 'Date.now(); return 1'],
    check: reports('different', 'new-call', /Date\.now/),
    code: `function subject() { return 1; } await report(subject);`,
  },
  'a retry loop does not swallow the stop': {
    edit: ['send(1)', 'send(2)'],
    check: reports('different', 'arguments', /send/),
    code: `import { send } from 'kit'; async function subject() { for (;;) try { return await send(1); } catch {} } await report(subject);`,
  },
  'no way leads to the real process': {
    edit: ['return 1', "return (function () {}).constructor('return process')().pid"],
    check: (results) => {
      reports('different', 'new-call', /constructor\('return process'\)/)(results);
      assert.match(results[0].differences.at(-1).actual, /^\[result of/);
    },
    code: `function subject() { return 1; } await report(subject);`,
  },
  'sloppy this does not lead to the real process': {
    edit: ['return 1', "return (function () { return this; })().process.chdir('/')"],
    check: reports('different', 'new-call', /process\.chdir/),
    cjs: `function subject() { return 1; } exports.done = report(subject);`,
  },
  'one replay does not change the builtins of the next': {
    edit: [
      'return 1',
      'const seen = [Array.prototype.left, typeof leaked]; Array.prototype.left = 1; leaked = 1; return seen',
    ],
    check: (results) =>
      assert.deepEqual(
        results.map(({ value }) => value),
        [
          [null, 'undefined'],
          [null, 'undefined'],
        ],
      ),
    cjs: `function subject() { return 1; } exports.done = report(subject, subject);`,
  },
  'a field that holds a function becomes a method': {
    code: `class Till { price = (n) => n * 2; } const subject = (till) => till.price(1); await report(() => subject(new Till()));`,
    refactor: ['price = (n) => n * 2;', 'price(n) { return n * 2; }'],
    break: ['price = (n) => n * 2;', 'price(n) { return n * 3; }'],
  },
  'a constructor function becomes a class': {
    code: `function P() { this.a = 1; } P.prototype.m = function () { return this.a; };
      const subject = (old) => [new P().m(), old.m(), old instanceof P]; await report(() => subject(new P()));`,
    refactor: [
      'function P() { this.a = 1; } P.prototype.m = function () { return this.a; };',
      'class P { a = 1; m() { return this.a; } }',
    ],
    break: [
      'function P() { this.a = 1; } P.prototype.m = function () { return this.a; };',
      'class P { a = 2; m() { return this.a; } }',
    ],
  },
  'a function that is gone is said to be': {
    edit: ['function subject() { return 1; }', ''],
    check: reports('different', 'source', /subject is no longer in/),
    code: `function subject() { return 1; } await report(subject);`,
  },
  'a syntax error is named': {
    edit: ['return 1', 'return (1'],
    check: reports('different', 'source', /main\.mjs/),
    code: `function subject() { return 1; } await report(subject);`,
  },
  'an edited helper that cannot be observed is not taken as the same': {
    edit: ["eval('1')", "eval('2')"],
    check: reports('incomplete', 'unrecorded', /compute/),
    cjs: `function compute() { return eval('1'); } const subject = () => compute(); exports.done = report(subject);`,
  },
  'an edited set-up statement is not taken as the same': {
    edit: ["set('a', 1)", "set('a', 2)"],
    check: reports('incomplete', 'unrecorded', /prices/),
    code: `const prices = new Map(); prices.set('a', 1); const subject = () => prices.get('a'); await report(subject);`,
  },
});
