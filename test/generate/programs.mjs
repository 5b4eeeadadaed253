// Projects to generate tests for. Each export is one kind of call.
const PACKAGES = {
  'node_modules/store/index.js': `
    exports.Client = class Client {
      #rows = [{ id: 1, at: new Date(0) }];
      _socket = {};
      async query(sql, values) { if (values[0] < 0) throw Object.assign(new Error('no row'), { code: 'E42' }); return { rows: this.#rows }; }
      async save(row) { return row; }
      status() { return this; }
    };
    let sent = 0;
    exports.send = () => ++sent;
    exports.log = function log() {};
    exports.connect = () => { require('fs').appendFileSync(__dirname + '/connections', 'x'); return new exports.Client(); };`,
};

const PLAIN = `
  class Money { constructor(cents, currency = 'EUR') { this.cents = cents; this.currency = currency; } add(other) { return new Money(this.cents + other.cents, this.currency); } }
  class Refused extends Error { constructor(limit) { super('over ' + limit); this.name = 'Refused'; this.limit = limit; } }
  class Receipt { constructor(total) { this.total = Math.round(total); } }
  class Orders {
    constructor({ db }) { this.db = db; this.count = 0; }
    async load(id) { const { rows } = await this.db.query('select', [id]); this.count += 1; return rows.map((row) => row.at); }
    async place(item) { const saved = await this.db.status().save({ item }); return saved.item.length; }
  }
  class Bell extends EventEmitter { ring(times) { this.emit('ring', times + 1); } }
  class Bill { constructor(net) { this.net = net; } sum() { return this.net + 1; } }
  class Tipped extends Bill { sum() { return super.sum() + 10; } }
  const ticket = () => 't-' + randomUUID();
  const RATES = { gold: 0.25 };
  const tools = { prefix: '>', mark(text) { return this.prefix + text; } };
  function discount(total, tier) { if (total > 500) throw new Refused(500); return total * (RATES[tier] ?? 0); }
  const literals = (input) => ({ ...input, next: input.big + 1n, keys: [...input.map.keys()], zero: -0, nan: NaN });
  const echo = (text) => text + '!';
  function restock(shelf, same) { shelf.items.push({ name: 'tea' }); delete shelf.empty; return shelf.items === same; }
  function adopt(node) { node.children[0].depth = node.children[0].parent.depth + 1; }
  const receipt = (total) => new Receipt(total * 1.5);
  const stamp = () => [Date.now() + 1, new Date().getHours(), Math.floor(Math.random() * 1e6) + 1];
  const elapsed = () => Date.now() + 2;
  const dated = (id) => ({ id, at: new Date() });
  const region = () => (process.env.REGION ?? 'none') + (process.env.NOT_SET ?? '-');
  const notify = (name) => [store.send('hello ' + name), store.send('bye')];
  const template = (name) => fs.readFileSync(path.join('templates', name), 'utf8').trim();
  const audit = (log, what) => { log('did', { what }); };
  const host = (url) => new URL(url).host + '/';
  const squares = (rows) => rows.map(({ n }) => ({ square: n * n }));
  const days = (count) => Array.from({ length: count }, (_, day) => new Money(day, new Date(day * 864e5)));`;

const NAMES =
  'Bell, Bill, Tipped, dated, ticket, Money, Refused, Orders, tools, discount, literals, echo, restock, adopt, receipt, stamp, elapsed, region, notify, template, audit, host, squares, days';

const CALLS = `
  const db = new store.Client();
  const orders = new lib.Orders({ db });
  new lib.Money(5).add(new lib.Money(7));
  for (const total of [100, 100, 500, 501]) try { lib.discount(total, 'gold'); } catch {}
  lib.discount(20, 'none');
  lib.literals({ big: 5n, map: new Map([[1, new Set(['a'])]]), at: new Date(1e12), re: /a\\/b/gi, bytes: Buffer.from([0, 255]), list: new Int16Array([-1]), none: undefined });
  lib.echo('\\'"\`\${a}\\\\ \\u2028 \\ud800 */ </script>\\n @jest-environment none');
  lib.tools.mark('a'), new lib.Bell().ring(1), new lib.Tipped(3).sum(), lib.ticket(), lib.dated(1);
  const items = [];
  lib.restock({ items, empty: true }, items);
  const tree = { depth: 1, children: [] };
  tree.children.push({ parent: tree });
  lib.adopt(tree);
  lib.receipt(3), lib.stamp(), lib.elapsed(), lib.region(), lib.notify('Ada'), lib.template('a.txt'), lib.audit(store.log, 'it'), lib.host('http://a.test/b');
  lib.squares(Array.from({ length: 300 }, (_, n) => ({ n }))), lib.days(60);
  orders.load(1).then(() => orders.load(-1)).catch(() => orders.place('tea'));`;

const SHARED = { ...PACKAGES, 'templates/a.txt': 'Dear\n' };

export const COMMONJS = {
  ...SHARED,
  'src/lib.js': `const fs = require('node:fs'), path = require('node:path'), store = require('store');
    const { EventEmitter } = require('node:events'), { randomUUID } = require('node:crypto');${PLAIN}
    module.exports = { ${NAMES} };`,
  'app.js': `const store = require('store'), lib = require('./src/lib.js');${CALLS}`,
};

export const MODULES = {
  ...SHARED,
  'package.json': { type: 'module' },
  'node_modules/store/package.json': {},
  'src/lib.js': `import fs from 'node:fs'; import path from 'node:path'; import store from 'store';
    import { EventEmitter } from 'node:events'; import { randomUUID } from 'node:crypto';${PLAIN}
    export { ${NAMES} };`,
  'app.js': `import store from 'store'; import * as lib from './src/lib.js';${CALLS}`,
};

/** For each function, an edit that one of its tests must notice. */
export const BREAKS = {
  'Bell.ring': ['times + 1', 'times'],
  'Bill.sum': ['net + 1', 'net + 2'],
  'Tipped.sum': ['+ 10', '+ 11'],
  ticket: ["'t-'", "'u-'"],
  'Money.add': ['this.cents + other', 'this.cents - other'],
  'Orders.load': ['count += 1', 'count += 2'],
  'Orders.place': ['save({ item })', 'save({ item, extra: 1 })'],
  'Refused.constructor': ['this.limit = limit', 'this.limit = -limit'],
  'tools.mark': ['this.prefix + text', 'text + this.prefix'],
  discount: ['total > 500', 'total >= 500'],
  literals: ['zero: -0', 'zero: 0'],
  echo: ["text + '!'", "text + '?'"],
  restock: ['delete shelf.empty;', ''],
  adopt: ['depth + 1', 'depth + 2'],
  receipt: ['* 1.5', '* 2.5'],
  stamp: ['getHours()', 'getUTCHours()'],
  dated: ['at: new Date() }', 'at: new Date(1) }'],
  elapsed: ['now() + 2', 'now() + 3'],
  region: ["?? '-'", "?? '+'"],
  notify: ["'bye'", "'ciao'"],
  template: ["'templates'", "'pages'"],
  audit: ["'did'", "'does'"],
  host: ['.host', '.pathname'],
  squares: ['n * n', 'n + n'],
  days: ['864e5', '864e4'],
};

/** Calls that no plain test can make. */
export const ENTANGLED = {
  ...PACKAGES,
  'src/db.js': `const db = require('store').connect();\nexports.first = async (id) => (await db.query('select', [id])).rows[0].id + 1;`,
  'src/state.js': `
    const { send } = require('store');
    const RATE = Number(process.env.RATE);
    let next = 0;
    exports.nextId = () => ++next;
    exports.taxed = (net) => net * RATE;
    exports.ping = () => send('ping');
    exports.later = (n) => new Promise((resolve) => setTimeout(() => resolve(n * 2), 1));
    exports.upTo = function* (n) { for (let i = 0; i < n; i++) yield i; };
    exports.apply = (fn) => fn(2);
    function hidden(n) { return n - 1; }
    exports.total = (prices, id) => prices.of(id) * 2;
    exports.shown = (n) => hidden(n);`,
  'src/mode.js': `
    const store = require('store');
    const settings = { isOffline: false };
    exports.settings = settings;
    exports.report = () => { if (settings.isOffline) return 'queued'; store.connect(); return 'sent'; };
    exports.state = () => settings.isOffline;`,
  'app.js': `
    const { first } = require('./src/db.js'), state = require('./src/state.js'), mode = require('./src/mode.js');
    exports.double = (n) => n * 2;
    mode.settings.isOffline = true;
    exports.double(2), first(1), state.nextId(), state.taxed(10), state.ping(), state.later(4), [...state.upTo(2)];
    state.apply((n) => n + 1), state.shown(3), state.total(new (class Prices { #base = 4; of(id) { return this.#base + id; } })(), 1), mode.report(), mode.state();`,
};

export const TYPESCRIPT = {
  ...PACKAGES,
  'package.json': { type: 'module' },
  'node_modules/store/package.json': {},
  'node_modules/store/index.d.ts': `export class Client { query(sql: string, values: number[]): Promise<{ rows: { id: number }[] }>; end(): void }
    export function send(text: string): number;`,
  'tsconfig.json': {
    compilerOptions: {
      strict: true,
      module: 'nodenext',
      target: 'es2023',
      types: ['node'],
      noEmit: true,
      skipLibCheck: true,
    },
  },
  'src/cart.ts': `
    import { randomUUID } from 'node:crypto';
    import store, { type Client } from 'store';
    export enum Tier { Gold = 'gold', Plain = 'plain' }
    export interface Line { kind: 'item' | 'fee'; cents: number }
    export class Cart {
      private total = 0;
      constructor(private readonly db: Client, readonly lines: Line[]) {}
      async add(line: Line, id: number): Promise<number> {
        this.lines.push(line);
        this.total += line.cents;
        return (await this.db.query('a', [id])).rows.length + (await this.db.query('b', [id])).rows.length;
      }
    }
    export const rate = (tier: Tier): Map<string, string | number> => new Map<string, string | number>([['tier', tier], ['rate', tier === Tier.Gold ? 2 : 1]]);
    export const greet = (name: string): string => \`\${store.send(name)} \${process.env.REGION} \${Date.now() > 0} \${Math.random() < 2}\`;
    export const ticket = (): string => randomUUID();
    export const many = (count: number): Date[] => Array.from({ length: count }, (_, i) => new Date(i));
    export const range = (count: number): object[] => Array.from({ length: count }, (_, i) => ({ i }));
    export function* twice(n: number): Generator<number> { yield n * 2; }`,
  'app.ts': `
    import { Client } from 'store';
    import { Cart, Tier, greet, many, range, rate, ticket, twice } from './src/cart.js';
    rate(Tier.Gold), greet('Ada'), ticket(), many(50), range(50), [...twice(2)];
    await new Cart(new Client(), []).add({ kind: 'fee', cents: 3 }, 1);`,
};
