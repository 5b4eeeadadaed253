import assert from 'node:assert/strict';
import { it } from 'node:test';
import { Project } from '../support/project.mjs';
import { fixes } from './support.mjs';

const FIX = ['order.coupon.percent', '(order.coupon?.percent ?? 0)'];
/** The fix, and then a statement that the failed call never reached. */
const then = (statement) => [FIX, ['/* rest */', statement]];
const ORDER = `const db = require('db'); const tools = require('tools');
  async function subject(order) {
    const off = order.coupon.percent;
    /* rest */
    return off;
  }
  exports.call = () => subject({ name: 'ada' });`;
const needs = (pattern) => (result) => {
  assert.match(result.differences.at(-1).message, pattern);
  assert.equal(result.outcome, 'unfinished');
};

fixes('changed code goes on', {
  'the clock and randomness': {
    code: ORDER,
    edits: {
      'the time goes on from the recording': {
        edit: then('const began = Date.now(); return [new Date() > began, Math.abs(began - Date.now()) < 600000];'),
        assumed: ['clock', 'clock', 'clock'],
        volatile: true,
        check: ({ value }) => assert.deepEqual(value, [true, true]),
      },
      'ids have their usual form': {
        edit: then(
          "return [Math.random() < 1, crypto.randomUUID().length, require('node:crypto').randomBytes(3).length, tools.id().length];",
        ),
        assumed: ['random', 'random', 'random', 'random'],
      },
      'timers fire in order, with no waiting': {
        edit: then(`const seen = []; clearTimeout(setTimeout(() => seen.push('never'), 1)); setTimeout(() => seen.push('late'), 30);
          process.nextTick(() => seen.push('soon')); await require('node:timers/promises').setTimeout(60); return seen;`),
      },
      'a time limit that is not needed does not fire': {
        edit: then(
          "return Promise.race([db.later().then(() => 'done'), new Promise((_, reject) => setTimeout(reject, 500).unref())]);",
        ),
      },
    },
  },
  'a call whose result does not matter': {
    code: ORDER,
    edits: {
      'is awaited and dropped': { edit: then("await db.query('commit');"), assumed: ['call'] },
      'is passed on': { edit: then("db.log((await db.query('select')).rows[0].id);"), assumed: ['call', 'call'] },
      'is returned, and the value is then not known': {
        edit: then("return db.one('select');"),
        volatile: true,
        check: ({ value }) => assert.equal(value, undefined),
      },
      'calls back': {
        edit: then(
          "return new Promise((resolve, reject) => db.run('commit', (error) => (error ? reject(error) : resolve('saved'))));",
        ),
      },
      'runs the body of a transaction': {
        edit: then(
          "let ran = false; await db.transaction(async (t) => { await t.query('x'); ran = true; }); return ran;",
        ),
      },
      'goes to a module of Node that reaches outside': {
        edit: then("db.log(require('node:os').hostname());"),
        assumed: ['call', 'call'],
      },
    },
  },
  'a result that the code must know': {
    code: ORDER,
    edits: Object.fromEntries(
      [
        'if (row) return 1;',
        'return !row;',
        'return row === undefined;',
        'return row ?? 1;',
        'return row?.name;',
        'return typeof row;',
        "return row.name + '!';",
        'return Array.isArray(row);',
        'return [1].filter(() => row);',
        'return new Map().has(row);',
        'for (const each of row.list ?? []);',
        'return JSON.stringify(row);',
      ].map((use) => [
        use,
        {
          edit: then(`const row = await db.one('select'); ${use}`),
          failure: 'unknown',
          check: needs(/It needs the result of db.one\('select'\)/),
        },
      ]),
    ),
  },
  'a package': {
    code: ORDER,
    edits: {
      'computes for real': {
        edit: then('return tools.map([order.name], (name) => tools.title(name));'),
        assumed: ['package', 'package'],
      },
      'computes in later turns': { edit: then('return tools.slowTitle(order.name);'), assumed: ['package'] },
      'gives its constants': { edit: then('return tools.LIMITS.most;') },
      "is one of Node's": {
        edit: then("return [require('node:path').basename('/a/b'), new URL('http://a/?b=1').searchParams.get('b')];"),
      },
      'makes the value of a new declaration': {
        edit: [
          ...then('return NAMED.check(order);'),
          ['async function', "const NAMED = tools.schema('name'); async function"],
        ],
      },
      'counts as a call once it reaches out, however late': { edit: then('await db.later();'), assumed: ['call'] },
    },
  },
  'a package that the app has set up elsewhere': {
    files: { 'start.cjs': "require('tools').configure({ a: 'on', b: 'on' });" },
    code: `const tools = require('tools'); require('./start.cjs');
      function subject(order) { tools.setting('a'); order.coupon.percent; return tools.setting('b') === 'on'; }
      exports.call = () => subject({});`,
    edits: { 'is not asked': { edit: FIX, failure: 'unknown', check: needs(/tools.setting\('b'\)/) } },
  },
  'an object that a package made': {
    code: `const tools = require('tools'); const NAMED = tools.schema('name'); const { createHash } = require('node:crypto');
      function subject(order, url) {
        const hash = createHash('sha1').update(order.name);
        order.coupon.percent;
        return [NAMED.check(order), hash.update('b').digest('hex'), url.searchParams.get('q'), \`\${url}\`];
      }
      exports.call = () => subject({ name: 'a' }, new URL('http://shop/?q=tea'));`,
    edits: { 'is made again': { edit: FIX } },
  },
  "a bug in a package's callback": {
    code: `const tools = require('tools'); let calls = 0;
      const subject = (orders) => [tools.map(orders, (order) => (calls++, order.coupon.percent)), calls];
      exports.call = () => subject([{ coupon: { percent: 5 } }, {}, { coupon: { percent: 7 } }]);`,
    edits: { 'the package goes on to the rest, and repeats no callback': { edit: FIX, assumed: ['package'] } },
  },
  'a bug within a transaction': {
    code: `const db = require('db');
      async function subject(order) { let off; await db.transaction(async (t) => { await t.query('x'); off = order.coupon.percent; }); return off; }
      exports.call = () => subject({});`,
    edits: { 'the transaction is taken to commit': { edit: FIX, assumed: ['call'] } },
  },
  'a call that was still under way at the failure': {
    code: `const { setTimeout: pause } = require('node:timers/promises');
      async function subject(order) { const slow = pause(50); const off = order.coupon.percent; await slow; return off; }
      exports.call = () => subject({});`,
    edits: { 'is taken to end': { edit: FIX, assumed: ['call'] } },
  },
  'an iterator of a package': {
    files: {
      'node_modules/chunks/index.js':
        'module.exports = async function* () { require("fs").existsSync("/"); yield {}; };',
    },
    code: `const chunks = require('chunks');
      async function subject() { for await (const order of chunks()) order.coupon.percent; }
      exports.call = subject;`,
    edits: {
      'is not taken to end, and raises no error': {
        edit: FIX,
        failure: 'unknown',
        check: needs(/It needs the result of/),
      },
    },
  },
  'an object that the old constructor made': {
    code: `class Till { constructor(options) { this.options = options; } total(order) { return order.coupon.percent; } }
      const till = new Till({ off: 3 }); const subject = (order) => till.total(order);
      exports.call = () => subject({});`,
    edits: {
      'gets a new field': {
        edit: [
          ['options; }', 'options; this.usual = { percent: options.off }; }'],
          ['order.coupon.', '(order.coupon ?? this.usual).'],
        ],
      },
    },
  },
  'a method that a package has wrapped': {
    files: {
      'node_modules/wrap/index.js': 'module.exports = (fn) => function (...args) { return fn.apply(this, args); };',
    },
    code: `class Till { round(n) { return n + 1; } } Till.prototype.round = require('wrap')(Till.prototype.round);
      const subject = (till, order) => till.round(order.coupon.percent);
      exports.call = () => subject(new Till(), {});`,
    edits: { 'runs as it is written': { edit: FIX, assumed: ['call'] } },
  },
  'an own file that is new to the call': {
    files: {
      'alias.cjs': 'var api = exports = module.exports = {}; api.usual = api.plain = function () { return 5; };',
      'chain.cjs': 'exports.a = exports.b = void 0; exports.a = exports.b = () => 6;',
    },
    code: `const subject = (order) => order.coupon.percent; exports.call = () => subject({});`,
    edits: {
      'exports through another name': { edit: ['order.coupon.percent', "require('./alias.cjs').plain()"], assumed: [] },
      'exports in a chain': {
        edit: ['order.coupon.percent', "require('./chain.cjs').a() + require('./chain.cjs').b()"],
        assumed: [],
      },
    },
  },
  'handlers that look alike': {
    code: `let last; const use = (step) => { last = step; };
      use((order) => { if (order.name === undefined) order.name = 'guest'; });
      use((order) => { const off = order.coupon.percent; return off * 2; });
      const subject = (order) => last(order);
      exports.call = () => subject({});`,
    edits: { 'keep their places when one is added': { edit: [FIX, ['step; };', "step; }; use(() => 'first');"]] } },
  },
});

it('follows a new import through the paths of tsconfig.json', async () => {
  const project = new Project({
    'tsconfig.json': '{ "compilerOptions": { /* aliases */ "paths": { "@/*": ["./src/*"] } } }',
    'src/usual.ts': 'export const usual = (): number => 5;',
    'app.ts': 'function subject(order: any) { return order.coupon.percent; }\ntry { subject({}); } catch {}',
    'seam.config.json': { rules: [{ method: 'app.ts::subject', exception: '*' }] },
  });
  await project.record(['--import', 'tsx', 'app.ts']);
  project.edit('app.ts', 'function subject', "import { usual } from '@/usual';\nfunction subject");
  project.edit('app.ts', 'order.coupon.percent', 'order.coupon?.percent ?? usual()');
  const { json } = await project.json(['replay', '1']);
  assert.deepEqual([json.failure, json.value], ['gone', 5], JSON.stringify(json));
});
