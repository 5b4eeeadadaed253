import assert from 'node:assert/strict';
import fs from 'node:fs';
import { it } from 'node:test';
import { Project } from '../support/project.mjs';
import { fixes } from './support.mjs';

const FIX = { edit: ['order.coupon.percent', '(order.coupon?.percent ?? 0)'], assumed: [] };

fixes('a failed call holds what the rest of its code reads', {
  'variables of the module, of a factory and of a helper': {
    files: {
      'shift.cjs': "let shift = 'day'; exports.set = (name) => { shift = name; }; exports.label = () => shift;",
    },
    code: `const shift = require('./shift.cjs'); const seen = new Map(); seen.set('a', 1); shift.set('night');
      const make = (prefix, { suffix }) => { let count = 4; return function subject(order) { order.coupon.percent; return [prefix, suffix, ++count, shift.label(), [...seen]]; }; };
      exports.call = () => make('p', { suffix: 's' })({});`,
    edits: { 'are there': FIX },
  },
  'environment variables, set or not': {
    code: `function subject(order) { order.coupon.percent; const { REGION } = process.env; return [REGION, process.env.UNSET ?? 'unset']; }
      exports.call = () => subject({});`,
    edits: { 'are there': FIX },
  },
  "a Response's status and headers": {
    code: `const subject = (response, order) => { order.coupon.percent; return order; };
      exports.call = () => subject(new Response('x', { status: 404, headers: { 'retry-after': '7' } }), {});`,
    edits: {
      'are there': {
        edit: [
          'order.coupon.percent; return order;',
          "return [response.ok, response.status, response.headers.get('retry-after')];",
        ],
      },
      'a method that it lacks is a mistake': { edit: ['order.coupon.percent', 'response.jsno()'], failure: 'other' },
    },
  },
  'the prototype of a constructor that the failed call did not use': {
    files: {
      'refusal.cjs': `function Refusal(code) { this.code = code; } Refusal.prototype = Object.create(Error.prototype);
        module.exports = Refusal;`,
    },
    code: `const Refusal = require('./refusal.cjs');
      function subject(order) { if (!order) return new Refusal('none'); return order.coupon.percent; }
      exports.call = () => subject({});`,
    edits: {
      'is there': {
        edit: ['order.coupon.percent', "[new Refusal('coupon').code, new Refusal() instanceof Error]"],
        assumed: [],
      },
    },
  },
  "a model's other columns": {
    files: {
      'node_modules/model/index.js':
        "module.exports = class Model { #row = { title: 'tea' }; get title() { return this.#row.title; } };",
    },
    code: `const Model = require('model'); const subject = (note, order) => order.coupon.percent;
      exports.call = () => subject(new Model(), {});`,
    edits: { 'are there': { edit: ['order.coupon.percent', 'note.title'], assumed: [] } },
  },
});

it('takes them with no effect on the app, and masks them', async () => {
  const project = new Project({
    'node_modules/lazy/index.js': `exports.reads = 0;
      exports.Client = class Client { get counted() { return ++exports.reads; } get loud() { console.log('read'); } get endless() { for (;;); }
        get broken() { throw new Error('no'); } get password() { return 'made-up-' + 42; } };`,
    'app.js': `const lazy = require('lazy'); let formats = 0; Error.prepareStackTrace = (error) => 'formatted ' + ++formats;
      let apiKey = ['made-up', 43].join('-'); let unnamed = ['never', 'named'].join('-'); const other = () => unnamed;
      function subject(client, order) { order.coupon.percent; return [apiKey, process.env.MAIL_PASSWORD, client]; }
      try { subject(new lazy.Client(), {}); } catch (error) { setTimeout(() => console.log(lazy.reads, formats, error.stack), 200); }`,
    'seam.config.json': { rules: [{ method: 'app.js::subject', exception: '*' }] },
  });
  const env = { MAIL_PASSWORD: 'made-up-44', OTHER: 'not-asked-for' };
  const { stdout } = await project.record(['app.js'], { env });
  assert.equal(stdout, '0 0 formatted 1\n');
  const dump = fs
    .readdirSync(project.path('.seam'))
    .filter((name) => name.endsWith('.seam'))
    .map((name) => project.read(`.seam/${name}`))
    .join();
  assert.doesNotMatch(dump, /made-up-4\d|never-named|not-asked-for/);
  assert.equal((await project.json(['list'])).json[0].cause.line, 3);
  project.edit(
    'app.js',
    'order.coupon.percent; return [apiKey, process.env.MAIL_PASSWORD, client]',
    'return [apiKey, process.env.MAIL_PASSWORD, client.password].map((each) => each.length)',
  );
  assert.deepEqual((await project.json(['replay', '1'])).json.value, [10, 10, 10]);
});
