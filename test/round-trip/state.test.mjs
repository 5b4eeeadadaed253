import { roundTrips } from '../support/round-trip.mjs';

const tools = {
  'node_modules/tools/index.js': `
  exports.fill = (target) => { target.list.push({ n: Math.random() }); delete target.old; target.when.setTime(5); target.map.set('k', 1); target.bytes[0] = 9; };
  exports.same = (value) => value;
  exports.wrap = (value) => ({ value, at: Math.random() });
  class Money { constructor(n) { this._n = n; } valueOf() { return this._n; } toString() { return '$' + this._n; } toJSON() { return { money: this._n }; } get cents() { return this._n * 100; } set cents(c) { this._n = c / 100; } }
  exports.Money = Money;
  exports.Even = class { static [Symbol.hasInstance](n) { return n % 2 === 0; } };
  exports.bag = () => new Proxy({ a: 1, b: { c: Math.random() } }, {});
  exports.list = () => new Proxy([3, 1, Math.random()], {});
  exports.sql = (strings, ...values) => strings.join('?') + values.length + Math.random();
  exports.cursor = () => ({ n: 0, [Symbol.iterator]() { return this; }, next() { return { done: this.n > 2, value: [this.n++, Math.random()] }; }, return() { return { done: true }; } });
  exports.key = Symbol('key');
  exports.Failure = class Failure extends Error { get kind() { return 'driver'; } };
  exports.fail = () => { throw Object.assign(new exports.Failure('down'), { code: 'E' }); };
`,
};

roundTrips('state', {
  "a package's change to an argument stays in the result after an own write": {
    files: { 'node_modules/setter/index.js': 'exports.set = (object, key, value) => { object[key] = value; };' },
    code: `import { set } from 'setter'; function subject(x) { set(x, 'q', 1); x.n++; return x; } await report(() => subject({ n: 2 }));`,
  },
  'a package shortens an array, of which the code then reads the length': {
    files: { 'node_modules/puller/index.js': 'exports.pull = (list) => { list.pop(); };' },
    code: `import { pull } from 'puller'; function subject(x) { pull(x.list); return x.list.length; } await report(() => subject({ list: [1, 2] }));`,
  },
  'a field initializer reads a method of its class': {
    method: 'main.mjs::Marked',
    recordings: 1,
    code: `class Marked { options = this.setOptions; parse = this.make(true); constructor(...args) { this.use(...args); }
      use() {} make(flag) { return () => flag; } setOptions() {} } new Marked();`,
  },
  'a constructor function gets a new prototype member': {
    code: `function Day() {} const proto = Day.prototype; const plugin = (type) => { type.prototype.utc = function () {}; };
      function subject(fn) { fn(Day); return 1; } await report(() => subject(plugin));`,
  },
  'a package changes an argument of every kind': {
    files: tools,
    volatile: true,
    break: ['old: 1', 'old: 2'],
    code: `import { fill } from 'tools';
      function subject() { const t = { list: [], old: 1, when: new Date(0), map: new Map(), bytes: Buffer.from([1, 2]) }; fill(t); return [t.list, Object.keys(t), +t.when, [...t.map], t.bytes.toString('hex')]; }
      await report(subject);`,
  },
  'identity survives a package': {
    files: tools,
    volatile: true,
    code: `import { same, wrap } from 'tools';
      function subject(given) { const mine = { n: 1 }; const fn = () => 2; const wrapped = wrap(mine); mine.n++; return [same(mine) === mine, same(given) === given, same(fn)(), wrapped.value.n, wrapped.at]; }
      await report(() => subject({}));`,
  },
  'conversions, getters and setters of a class of a package': {
    files: tools,
    break: ['price.cents += 50', 'price.cents += 60'],
    code: `import { Money, Even } from 'tools';
      function subject(price) { price.cents += 50; const { cents } = price; let sum = 1; sum += price; const till = { price }; till.price += 1; sum += till.price;
        return [price + 1, \`\${price}\`, price > 2, price == 3.5, [price].join(), String(price), JSON.stringify({ price }), cents, sum, { [price]: 1 }, price instanceof Money, 4 instanceof Even, Object.keys(price)]; }
      await report(() => subject(new Money(3)));`,
  },
  'every operation on a Proxy': {
    files: tools,
    volatile: true,
    break: ['o.z = 5', 'o.z = 6'],
    code: `import { bag, list } from 'tools';
      function subject(o, l) { o.z = 5; o.a++; delete o.z; const keys = []; for (const k in o) keys.push(k); const { b: { c }, ...rest } = o; const [first] = l;
        return [keys, c, rest, { ...o }, 'a' in o, Object.keys(o), JSON.stringify(o), o instanceof Map, Array.isArray(l), l.length, l.map((n) => n * 2), [...l], first, Object.assign({}, o).a]; }
      await report(() => subject(bag(), list()));`,
  },
  'a Proxy that the code makes': {
    break: ['key + 1', 'key + 2'],
    code: `function subject(target) { const p = new Proxy(target, { get: (t, key) => (key in t ? t[key] : key + 1) }); p.made = true; return [p.a, p.b, target.made]; }
      await report(() => subject({ a: 1 }));`,
  },
  'a tagged template and an iterator from a package': {
    files: tools,
    volatile: true,
    break: ['select ${', 'delete ${'],
    code: `import tools, { sql, cursor } from 'tools';
      function subject(id) { const rows = []; for (const [n, luck] of cursor()) { rows.push(n + luck); if (n) break; }
        return [sql\`select \${id}\`, tools.sql\`a\`, String.raw\`\\n\${id}\`, rows, Array.from(cursor()), Math.max(...cursor().next().value), new Map(cursor()).size]; }
      await report(() => subject(1));`,
  },
  'a generator from a package is closed early': {
    files: {
      'node_modules/steps/index.js':
        'exports.steps = function* () { try { yield 1; yield 2; } finally { exports.closed = true; } };',
    },
    code: `import { steps } from 'steps';
      function subject() { const [a] = steps(); for (const b of steps()) return [a, b, [...steps()]]; }
      await report(subject);`,
  },
  'an error whose message a package computes': {
    rule: { exception: '/too small/' },
    files: {
      'node_modules/checks/index.js':
        "class Invalid extends Error { get message() { return 'too small'; } } exports.check = () => { throw new Invalid(); };",
    },
    code: `import { check } from 'checks'; const subject = () => check(); await report(subject);`,
  },
  symbols: {
    files: tools,
    code: `import { key, same } from 'tools';
      const own = Symbol('own');
      function subject(o) { const made = Symbol('made'); o[made] = 3; return [o[key], o[own], same(made) === made, same({ [made]: 1 })[made], o[Symbol.for('x')], typeof key]; }
      await report(() => subject({ [key]: 1, [own]: 2, [Symbol.for('x')]: 4 }));`,
  },
  'errors from a package, and stacks': {
    files: tools,
    break: ["'wrapped'", "'other'"],
    code: `import { fail, Failure } from 'tools'; import { send } from 'kit';
      class Wrapped extends Error { constructor(cause) { super('wrapped', { cause }); this.name = new.target.name; Error.captureStackTrace(this, Wrapped); } }
      function subject(rethrow) { try { fail(); } catch (error) { if (rethrow) throw error; const mine = new Wrapped(error); send(mine.stack, error.stack, mine);
        return [error instanceof Failure, error instanceof Error, error.kind, error.code, String(error), mine.name, mine.stack.split('\\n').length > 1]; } }
      await report(() => subject(false), () => subject(true));`,
  },
  'a huge array, object, Map and Set cost only what is read': {
    break: ['list.push(n)', 'list.push(n + 1)'],
    refactor: ['const a = list[n]', 'const a = list[n + 0]'],
    code: `const list = Array.from({ length: 50000 }, (_, i) => ({ i })); const table = Object.fromEntries(list.map(({ i }) => ['k' + i, i]));
      class Cache extends Map { get(key) { return super.get(key) ?? 'none'; } }
      const map = new Cache(list.map((each) => [each.i, each])); const set = new Set(list); const weak = new WeakMap([[list[5], 'five']]);
      function subject(n) { const a = list[n]; list.push(n); table.extra = a; map.set('new', { n }); map.delete(n + 1); weak.set(a, n); for (const each of list) if (each.i > 1) break;
        return [a.i, list.length, table['k' + n], table.nope, map.get(n).i, map.get(-1), map.size, set.has(a), set.has({}), weak.get(list[5])]; }
      await report(() => subject(7), () => subject(9));`,
  },
  'what the code stored is changed by another call while it waits': {
    break: ['entry.hits > 1', 'entry.hits > 9'],
    code: `import { sleep } from 'kit';
      const cache = new Map(); const queue = []; const members = new Set();
      async function subject(key, ms) {
        if (!cache.has(key)) cache.set(key, { hits: 0 });
        const entry = cache.get(key); const me = { ms }; entry.hits++; queue.push(me); members.add(me);
        await sleep(ms);
        for (const member of members) member.seen = ms;
        return [entry.hits > 1, queue.shift().ms, queue.length, me.seen, JSON.stringify([...members])];
      }
      await report(() => subject('a', 300), () => subject('a', 1));`,
  },
  'a list changes while it is iterated': {
    code: `import { sleep } from 'kit';
      const jobs = [{ n: 1 }, { n: 2 }];
      async function subject() { const done = []; for (const { n } of jobs) { done.push(n); await sleep(5); } return done; }
      const running = report(subject); jobs.push({ n: 3 }); jobs[1] = { n: 20 }; await running;`,
  },
  'regular expressions, dates and typed arrays in module state': {
    break: ['started.setUTCDate(2)', 'started.setUTCDate(3)'],
    code: `const word = /\\w+/g; const started = new Date(0); const counts = new Uint16Array(3);
      function subject(text) { counts[1]++; started.setUTCDate(2); return [word.exec(text)?.[0], word.lastIndex, text.replace(/a/, '-'), counts[1], counts.length, started - 0]; }
      await report(() => subject('a b'), () => subject('a b'), () => subject('a b'));`,
  },
  'the default locale and time zone': {
    code: `const money = new Intl.NumberFormat(undefined, { style: 'currency', currency: 'EUR' });
      const subject = (n) => [n.toLocaleString(), money.format(n), new Date(0).toLocaleTimeString(), new Intl.DateTimeFormat().format(0), ['ä', 'z', 'a'].sort((a, b) => a.localeCompare(b)), new Date(2020, 1, 1).getTime()];
      await report(() => subject(1234.5));`,
  },
  'globals that exist, that the app made, and that do not exist': {
    break: ['hits += 1', 'hits += 2'],
    cjs: `globalThis.hits = 0; Array.prototype.second = function () { return this[1]; };
      function subject(typo) { hits += 1; if (typo) return missing + 1; return [hits, typeof window, typeof process, globalThis.process.env.REGION, [1, 2].second(), { ...process.env }.REGION]; }
      exports.done = report(() => subject(false), () => subject(true)).then(() => delete Array.prototype.second);`,
  },
  'assignment to a constant and to a frozen object': {
    code: `const limit = 1; const settings = Object.freeze({ a: 1 });
      function subject(kind) { if (kind === 0) limit = 2; if (kind === 1) settings.a = 2; if (kind === 3) [settings.a] = [2]; settings.b = 3; }
      await report(() => subject(0), () => subject(1), () => subject(2), () => subject(3));`,
  },
  'a live binding of another module': {
    files: { 'count.mjs': 'export let count = 0; export function bump() { count++; }' },
    break: ['count.mjs', 'count++', 'count += 2'],
    code: `import { count, bump } from './count.mjs'; import * as all from './count.mjs';
      function subject() { const before = count; bump(); return [before, count, all.count]; }
      await report(subject, subject);`,
  },
  'a list 100,000 links deep': {
    code: `let head = null; for (let i = 0; i < 100000; i++) head = { next: head };
      function subject(list) { let n = 0; let copy = null; for (let at = list; at; at = at.next) { n++; copy = { copy }; } list.copy = copy; return n; }
      await report(() => subject(head));`,
  },
  'a stack overflow is caught': {
    status: ['incomplete'],
    code: `const down = (n) => down(n + 1) + Math.random();
      function subject() { try { return down(0); } catch (error) { return error.name; } }
      await report(subject);`,
  },
  'buffers that Node fills, and URLs': {
    volatile: true,
    code: `import { randomFillSync, createHash } from 'node:crypto';
      function subject() { const raw = Buffer.allocUnsafe(4); randomFillSync(raw); const url = new URL('/a?b=1', 'https://shop.example'); url.searchParams.set('c', '2');
        return [Buffer.concat([raw, raw]).toString('hex'), createHash('sha1').update(raw).digest('hex'), url.href, url, new TextDecoder().decode(new TextEncoder().encode('é')), structuredClone({ a: new Set([1]) }).a.size]; }
      await report(subject);`,
  },
});
