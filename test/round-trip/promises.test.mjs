import assert from 'node:assert/strict';
import { roundTrips } from '../support/round-trip.mjs';

const lazy = {
  'node_modules/lazy/index.js': `
  class Query { constructor(n) { this.n = n; } where(n) { return new Query(this.n + n); }
    then(ok, bad) { return new Promise((r, j) => setTimeout(this.n < 0 ? j : r, 1, this.n < 0 ? new Error('negative') : this.n + Math.random())).then(ok, bad); } }
  exports.query = (n) => new Query(n);
  exports.proxied = (n) => new Proxy({}, { get: (_, key) => (key === 'then' ? (ok) => ok(n + Math.random()) : undefined) });
  exports.plainProxy = () => new Proxy({}, { get: (_, key) => (key === 'id' ? 7 : undefined) });
  exports.cached = async (n) => n;
  exports.ticks = async (n) => { for (let i = 0; i < n; i++) await null; return n; };
  exports.both = () => { let a, b; const pair = [new Promise((r) => (a = r)), new Promise((r) => (b = r))]; setTimeout(() => { b(2); a(1); }, 1); return pair; };
  exports.transaction = async (work) => ({ committed: await work({ id: 1 }) });
  exports.wait = async (promise) => { await promise.catch(() => {}); return 'waited'; };
  class Later extends Promise { cancel() { return 'cancelled'; } }
  exports.later = (n) => new Later((r) => setTimeout(r, 1, n));
`,
};

roundTrips('promises', {
  'a thenable is awaited, returned and combined': {
    files: lazy,
    volatile: true,
    break: ['where(2)', 'where(3)'],
    code: `import { query } from 'lazy';
      async function inner() { return query(5); }
      async function subject() {
        const all = await Promise.all([query(1), query(1).where(2), 3]);
        const chained = await Promise.resolve(1).then((n) => query(n));
        return [await query(4), all, chained, await inner(), await new Promise((r) => r(query(6))), await query(-1).then(null, (e) => e.message)];
      }
      await report(subject);`,
  },
  'a plain function returns a thenable, which its caller awaits or returns': {
    files: lazy,
    volatile: true,
    break: ['where(1)', 'where(2)'],
    code: `import { query } from 'lazy';
      const subject = (n) => query(n).where(1);
      await report(() => subject(1), () => subject(-5), async () => subject(2));`,
  },
  'a thenable that the caller only keeps is the result itself': {
    files: lazy,
    recordings: 2,
    code: `import { query } from 'lazy';
      const subject = (n) => query(n);
      const kept = subject(1); await Promise.resolve('other').then((value) => value); subject(2); await null;`,
    check: (results) =>
      assert.deepEqual(
        results.map(({ value, notes }) => [value, notes.length]),
        [
          [{ n: 1 }, 1],
          [{ n: 2 }, 1],
        ],
      ),
  },
  'allSettled counts as catching': {
    rule: { exception: 'ENOENT', caught: true },
    code: `import { readFile } from 'node:fs/promises';
      const subject = async () => (await Promise.allSettled([readFile('nothing')]))[0].status; await report(subject);`,
  },
  'an async callback returns a thenable, whose answer comes back through the package': {
    files: {
      'node_modules/trx/index.js': `const later = (value) => ({ then: (ok) => setTimeout(ok, 1, value) });
        exports.transaction = (work) => ({ then: (ok, fail) => work(() => later({ id: 1 })).then(ok, fail) });`,
    },
    code: `import { transaction } from 'trx';
      async function subject() { return await transaction(async (query) => query()); } await report(subject);`,
  },
  'a rejecting thenable is caught': {
    files: lazy,
    code: `import { query } from 'lazy';
      async function subject(rethrow) { try { await query(-1); } catch (error) { if (rethrow) return query(-2); return error.message; } }
      await report(() => subject(false), () => subject(true));`,
  },
  'a Proxy is awaited, with and without a then': {
    files: lazy,
    volatile: true,
    code: `import { proxied, plainProxy } from 'lazy';
      async function subject() { return [await proxied(1), (await plainProxy()).id]; }
      await report(subject);`,
  },
  'an own thenable runs for real': {
    volatile: true,
    break: ['ok(luck())', 'ok(luck() + 1)'],
    code: `import { luck } from 'kit';
      class Soon { then(ok) { ok(luck()); } }
      class Timed { then(ok) { setTimeout(ok, 1, 'timed'); } }
      async function subject() { return [await new Soon(), await new Timed()]; }
      await report(subject);`,
  },
  'a subclass of Promise from a package': {
    files: lazy,
    code: `import { later } from 'lazy';
      async function subject() { const p = later(1); return [p.cancel(), await p, await later(2).then((n) => n * 2)]; }
      await report(subject);`,
  },
  'promises that settle in one tick keep their order among own microtasks': {
    files: lazy,
    code: `import { both, cached, ticks } from 'lazy';
      async function subject() {
        const order = [];
        const deep = async (p, name) => { order.push(name + (await p)); await null; order.push(name); };
        const [a, b] = both();
        await Promise.all([deep(a, 'a'), deep(b, 'b'), deep(cached(3), 'c'), deep(ticks(1), 'd'), deep(ticks(3), 'e'), deep(4, 'f')]);
        return [order, await Promise.race([cached('outside'), Promise.resolve('inside')]), await Promise.any([ticks(2), cached(9)])];
      }
      await report(subject);`,
  },
  'outside functions as reactions': {
    volatile: true,
    break: ['.catch(send)', '.catch(luck)'],
    code: `import { luck, send, sleep } from 'kit';
      const twice = (n) => [n, luck()];
      const subject = () => sleep(1, '{"a":1}').then(JSON.parse).then(twice).then((v) => Promise.reject(v)).catch(send).then(sleep).finally(luck);
      await report(subject, subject);`,
  },
  'a resolver is given to the outside': {
    code: `import { EventEmitter } from 'node:events';
      async function subject(bus) {
        await new Promise((resolve) => setTimeout(resolve, 1));
        await new Promise(setImmediate);
        const now = await new Promise((resolve) => { bus.once('now', resolve); bus.emit('now', { at: 'once' }); });
        return [now, await new Promise((_, reject) => setTimeout(reject, 1, 'no')).catch((why) => why)];
      }
      await report(() => subject(new EventEmitter()));`,
  },
  "an async callback's answer is compared, though the outside decides the result": {
    files: lazy,
    break: ['tx.id + 1', 'tx.id + 2'],
    code: `import { transaction } from 'lazy';
      const step = async (tx) => tx.id + 1;
      const subject = () => transaction(async (tx) => step(tx));
      await report(subject);`,
  },
  'a promise that is given to the outside is compared': {
    files: lazy,
    break: ["'done'", "'other'"],
    code: `import { wait } from 'lazy';
      import { sleep } from 'kit';
      async function subject() { return wait(sleep(1).then(() => 'done')); }
      await report(subject);`,
  },
  'a plain function returns a promise that rejects, with an error or a primitive': {
    recordings: 4,
    code: `import { sleep } from 'kit';
      const subject = (why, wait) => (wait ? sleep(1).then(() => Promise.reject(why)) : Promise.reject(why));
      for (const why of [new RangeError('far'), 'it\\'s "odd"\\n\\u0001']) for (const wait of [0, 1]) await subject(why, wait).catch(() => {});`,
  },
  'a promise in module state is shared by two calls': {
    volatile: true,
    code: `import { sleep } from 'kit';
      let loading;
      async function subject() { loading ??= sleep(2, Math.random()).then((n) => ({ n })); return (await loading).n; }
      await report(subject, subject); await report(subject);`,
  },
  'work that is left running is no difference': {
    code: `import { send } from 'kit';
      async function background() { for (let i = 0; i < 5; i++) { await null; send(i); } }
      async function subject() { background(); await null; await null; return 'done'; }
      await report(subject);`,
  },
  'state changes during an await of nothing': {
    code: `let count = 0; const state = { n: 0 };
      async function subject() { const before = [count++, state.n++]; await null; const middle = [count++, state.n++]; await null; return [before, middle, count, state.n]; }
      await report(subject, subject, subject);`,
  },
  'queueMicrotask and nextTick': {
    volatile: true,
    code: `async function subject() {
        const order = [];
        await new Promise((done) => { queueMicrotask(() => order.push(Math.random())); process.nextTick(() => order.push('tick')); setImmediate(() => done()); });
        return order;
      }
      await report(subject);`,
  },
  'a request body is read with for await': {
    code: `import { Readable } from 'node:stream';
      async function subject(stream) { let size = 0; for await (const { length } of stream) { size += length; if (size > 4) break; } return size; }
      await report(() => subject(Readable.from(['ab', 'c'])), () => subject(Readable.from(['ab', 'cde', 'f'])));`,
  },
  'a large buffer passes through': {
    code: `import { Readable } from 'node:stream';
      async function subject(stream) { let size = 0; for await (const chunk of stream) size += chunk.length; return size; }
      await report(() => subject(Readable.from([Buffer.alloc(65000), Buffer.alloc(400000)])));`,
  },
  AbortSignal: {
    code: `import { setTimeout as wait } from 'node:timers/promises';
      async function subject() {
        const controller = new AbortController(); const seen = [];
        controller.signal.addEventListener('abort', () => seen.push(controller.signal.aborted));
        controller.signal.onabort = () => seen.push('on');
        setTimeout(() => controller.abort(), 1);
        try { await wait(1000, 0, { signal: controller.signal }); } catch (error) { seen.push(error.name); }
        if (seen.length) controller.signal.throwIfAborted();
      }
      await report(subject);`,
  },
});
