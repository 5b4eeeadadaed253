import assert from 'node:assert/strict';
import { IncomingMessage } from 'node:http';
import { test } from 'node:test';
import { parseSettings } from '../../dist/agent/config/parse.js';
import { argumentTest } from '../../dist/agent/rules/when.js';
import { Project } from '../support/project.mjs';

function fits(when, ...args) {
  const [rule] = parseSettings(JSON.stringify({ rules: [{ method: 'a.js::f', when }] })).settings.rules;
  return argumentTest(rule.when, ['order', 'user'])(args);
}

const yes = [{ total: 150, lines: [1, 2], path: '/api/users' }, { plan: 'pro' }];
const no = [{ total: 100, lines: [], path: '/x/api/users/1', coupon: 'A' }, { plan: 'free' }];

for (const when of [
  { '0.total': 150 },
  { 'args[0].total': { gt: 100 } },
  { 'order.total': { $gte: 101, $lt: 200 } },
  { total: [150, 151] },
  { 1: { plan: '/^p/' } },
  { args: [{ total: 150 }, { plan: 'pro' }] },
  { 'user.plan': { ne: 'free' } },
  { 'order.path': '/api/users' },
  { 'order.path': { matches: '^/api' } },
  { 'order.coupon': { exists: false } },
  { 'order.coupon.code.length': null, 'order.lines.length': 2 },
  [{ total: 7 }, { total: 150 }],
  "order.total >= 100 && user.plan == 'pro' || order.lines[0] === 9",
]) {
  test(`when ${JSON.stringify(when)}`, () => assert.deepEqual([fits(when, ...yes), fits(when, ...no)], [true, false]));
}

test('when runs no getter, trap or conversion, and no condition holds for what they hide', () => {
  const ran = [];
  const run = (what) => () => ran.push(what);
  const holders = [
    Object.defineProperty({}, 'id', { get: run('getter') }),
    new Proxy({}, new Proxy({}, { get: run('trap') })),
    Object.create(new Proxy({}, new Proxy({}, { get: run('inherited trap') }))),
  ];
  const results = holders.flatMap((holder) => [{ gt: 0 }, { ne: 5 }].map((id) => fits({ id }, holder)));
  results.push(fits([{ id: { gt: 0 } }, { id: '/1/' }], { id: { [Symbol.toPrimitive]: run('conversion') } }));
  assert.deepEqual([ran, results.includes(true)], [[], false]);
});

test("when sees a request's headers", () => {
  const request = new IncomingMessage();
  request._addHeaderLines(['X-Debug', '1'], 2);
  assert.equal(fits({ '0.headers.x-debug': '1' }, request), true);
});

test('a running app records the calls that fit, by the names of its parameters', async () => {
  const project = new Project({
    'seam.config.json': {
      rules: [
        { method: 'app.cjs::step', when: 'order.total > 1' },
        { method: 'app.cjs::step', sampleRate: 0 },
      ],
    },
    'app.cjs':
      'function step(_, order) { throw new Error(order.total); } for (const total of [1, 2]) try { step(0, { total }); } catch {}',
  });
  await project.record(['app.cjs']);
  assert.deepEqual(
    (await project.json(['list'])).json.map(({ error }) => error.message),
    ['2'],
  );
});
