// Each program prints what an app could observe, which must be the same with and without the agent.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { roundTrips } from '../support/round-trip.mjs';

const frames = `const frames = (error) => error.stack.split('\\n').slice(1, 6).filter((line) => !/node:|app\\.mjs|kit/.test(line)).map((line) => line.replace(/(file:)?\\/\\S*\\/|:\\d+(?=\\)?$)/g, '')).join();`;

roundTrips('the app is unharmed', {
  'stack lines and function names, through a package and across an await': {
    files: { 'node_modules/calls/index.js': 'exports.call = (fn) => fn();' },
    recordings: 1,
    code: `import { call } from 'calls'; ${frames}
      const errors = [];
      class Shop {
        get late() { return new Error('getter'); }
        async pay({ card } = {}) {
          await null;
          errors.push(
            this
              .late,
            call(() =>
              [1].map(function named() {
                return new Error('deep');
              })[0]),
          );
          const tools = {}; tools.make = function () { return new Error('assigned'); };
          errors.push(tools.make());
        }
      }
      async function subject() { await new Shop().pay(); }
      await subject();
      for (const error of errors) console.log(frames(error));`,
  },
  'getters and traps run as often, and in the same order': {
    recordings: 1,
    files: {
      'node_modules/spy/index.js': `
      const log = []; exports.log = log;
      const handler = new Proxy({}, { get: (_, trap) => (...args) => (log.push(trap + ':' + String(typeof args[1] === 'object' ? '' : args[1])), Reflect[trap](...args)) });
      exports.spy = (target) => new Proxy(target, handler);
      exports.noisy = { get a() { log.push('a'); return 1; }, get then() { log.push('then'); }, get [Symbol.toStringTag]() { log.push('tag'); } };`,
    },
    code: `import { send } from 'kit'; import { log, noisy, spy } from 'spy';
      async function inner(value) { return value; }
      async function subject(p, fn, list, child, plain) {
        p.a; p.b = 1; p.a++; 'a' in p; delete p.b; for (const k in p); ({ ...p }); const { a, ...rest } = p; p instanceof Object; [] instanceof fn;
        fn(1); new fn(); fn.call(null); [...list]; list.map((n) => n); child.a; child.z = 1; JSON.stringify([p, plain]); send(p, plain, { p });
        await p; await inner(p); await Promise.all([p, plain]); await plain; \`\${plain}\`; return { p, plain };
      }
      await subject(spy({ a: 1 }), spy(function () {}), spy([1]), Object.create(spy({ a: 1 })), noisy);
      console.log(log.join());`,
  },
  'microtasks keep their order': {
    recordings: 1,
    code: `import { sleep } from 'kit';
      const order = []; const thenable = { then(ok) { order.push('then'); ok(1); } };
      async function* pages() { yield 1; yield Promise.resolve(2); yield* [3]; return thenable; }
      async function give(value) { return value; }
      async function subject(outer) {
        await thenable; order.push(1); await give(thenable); order.push(2); await give(outer); order.push(3);
        for await (const page of pages()) order.push('page' + page);
        for await (const item of [outer, thenable]) { order.push('item'); break; }
        await Promise.all([outer, thenable, 1]); order.push(4); await outer.then(String).finally(() => thenable); order.push(5);
        return outer;
      }
      let ticks = Promise.resolve(); for (let i = 0; i < 70; i++) ticks = ticks.then(() => order.push('t'));
      await subject(Promise.resolve(0)).then(() => order.push('end')); await ticks;
      console.log(order.join(''));`,
  },
  "the app's AsyncLocalStorage": {
    code: `import { AsyncLocalStorage } from 'node:async_hooks'; import { sleep } from 'kit';
      const storage = new AsyncLocalStorage();
      async function subject(ms) { const before = storage.getStore(); await sleep(ms); return [before, await sleep(1).then(() => storage.getStore()), storage.run('inner', () => storage.getStore())]; }
      await report(() => storage.run('a', subject, 20), () => storage.run('b', subject, 1));`,
  },
  'a rejection that nobody handles is still reported, once, with its own promise': {
    recordings: 3,
    code: `import { sleep } from 'kit';
      const seen = []; const note = (reason, promise) => seen.push([reason.message, promises.indexOf(promise)]); process.on('unhandledRejection', note);
      const subject = (kind) => kind === 0 ? Promise.reject(new Error('now')) : kind === 1 ? sleep(1).then(() => { throw new Error('later'); }) : (async () => sleep(1).then(() => Promise.reject(new Error('adopted'))))();
      const promises = [0, 1, 2].map((kind) => subject(kind));
      await sleep(30); process.off('unhandledRejection', note); console.log(seen.sort().join());`,
  },
  'the text of functions, methods and classes': {
    recordings: 1,
    code: `class A { static  async *m(a, { b } = {}) { /* kept */ } #p = 1; get x() { return this.#p; } }
      const subject = (a, [b]) => String(subject).length + a;
      subject(1, [2]);
      console.log([A, A.m, Object.getOwnPropertyDescriptor(A.prototype, 'x').get, subject, Function.prototype.toString, Math.max].join('|'), Reflect.ownKeys(Function.prototype.toString), Reflect.ownKeys(new A()));`,
  },
  'a failed assert quotes its own call': {
    cjs: `const assert = require('node:assert'); const { ok } = assert; const { strict } = require('assert');
      const show = (e) => console.log(JSON.stringify([e.message, e.stack.replace(/:\\d+\\)?\\n +at .*/s, ''), { ...e }]));
      function idle(o) { const x = o.a; try { assert.ok(x > 4 && o.b); } catch (e) { show(e); } }
      function subject(o) {
        for (const fail of [() => assert(o.a === 2), () => strict.ok(o.a === 1 &&
          o.b)]) try { fail(); } catch (e) { show(e); }
        assert(o.a);
        assert.ok(o.a === 3);
      }
      const early = () => 0; try { assert(early()); } catch (e) { show(e); }
      idle({ a: 1 });
      exports.done = report(() => subject({ a: 1 }));`,
  },
  'require.cache lists only what the app loaded': {
    recordings: 1,
    cjs: `const subject = () => 1; subject();
      exports.done = require('kit').sleep(700).then(() => console.log(Object.keys(require.cache).sort().join()));`,
  },
  'a refused delete under a converted key': {
    code: `const frozen = Object.freeze({ a: 1 }); const key = { toString: () => 'a' };
      const subject = () => delete frozen[key]; await report(subject);`,
  },
  'nothing new is global': {
    recordings: 1,
    code: `const subject = () => 1; subject(); console.log(Reflect.ownKeys(globalThis).filter((key) => /seam/i.test(String(key))));`,
  },
});

describe('a crash reads as it does without the agent', () => {
  const lines = ({ stderr }) =>
    stderr
      .split('\n')
      .filter((line) => !/^seam-agent|^\s+at .*(node:|seam-agent|dist)/.test(line))
      .map((line) => line.replace(/(:\d+):\d+|^ +(?=\^)/, '$1'));
  for (const [name, code] of Object.entries({
    'an error from a recorded function': 'function subject(order) {\n  return order.total();\n}\nsubject({});',
    'an error from a function that no rule names':
      'function subject() {}\nsubject();\nsetTimeout(() => {\n  const user = {};\n  user.address.city;\n});',
    'a field initializer at the top level':
      'function subject() {}\nsubject();\nconst a = {};\nclass A {\n  x = a.none(() => 1);\n}\nnew A();',
    'a rejection': 'async function subject(user) {\n  await null;\n  throw new RangeError("far");\n}\nsubject();',
  })) {
    it(name, async () => {
      const project = new Project({ 'app.cjs': code, 'seam.config.json': { rules: [{ method: 'app.cjs::subject' }] } });
      const [bare, recorded] = [await project.node(['app.cjs']), await project.record(['app.cjs'])];
      assert.equal(recorded.exit, bare.exit);
      assert.deepEqual(lines(recorded), lines(bare));
    });
  }
});
