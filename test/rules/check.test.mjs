import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project.mjs';

const files = {
  'src/orders.js': `class Orders {\n  checkout() {}\n  #price() {}\n}\n[].map(() => 1);\nthrow new Error('never run');`,
  'src/broken.js': 'function (',
  'dist/plan.js': `function plan() {}\n//# sourceMappingURL=plan.js.map`,
  'dist/plan.js.map': {
    version: 3,
    sources: ['../lib/plan.ts'],
    sourcesContent: ['\nfunction plan() {}'],
    mappings: 'AACA',
  },
  'node_modules/units/index.js': `function scale() {}\nexports.toKm = () => {}; console.log('noise'); setInterval(scale, 1000);`,
};
const projectOf = (methods, keys) =>
  new Project({ ...files, 'seam.config.json': { rules: methods.map((method) => ({ method })), ...keys } });

test('check lists the functions that each rule matches', async () => {
  const project = projectOf(['src/orders.js::Orders.*', 'src/orders.js::5', 'lib/plan.ts::plan', 'units::to*']);
  const { stdout, exit } = await project.cli(['check']);
  assert.equal(
    stdout,
    `${project.path('seam.config.json')} is valid.

src/orders.js::Orders.* matches 2 functions:
  src/orders.js::Orders.checkout (line 2)
  src/orders.js::Orders.#price (line 3)

src/orders.js::5 matches 1 function:
  src/orders.js::5 (line 5)

lib/plan.ts::plan matches 1 function:
  lib/plan.ts::plan (line 2)

units::to* matches 1 function:
  units::toKm
`,
  );
  assert.equal(exit, 0);
});

test('under include, a rule matches any function in a package', async () => {
  const { json } = await projectOf(['units::scale'], { include: ['units'] }).json(['check']);
  assert.deepEqual(json.rules[0].matches, [{ method: 'node_modules/units/index.js::scale', line: 1 }]);
});

test('a rule that matches nothing gets a reason and the nearest names, and exits 1', async () => {
  const methods = ['src/orders.js::chekout', 'orders.js::checkout', 'units::toKn', 'dist/plan.js::plan'];
  const { json, exit } = await projectOf(methods, { exclude: ['dist'] }).json(['check']);
  assert.deepEqual(
    json.rules.map(({ noMatch }) => noMatch.nearest[0] ?? noMatch.reason),
    [
      'src/orders.js::Orders.checkout',
      'src/orders.js::checkout',
      'units::toKm',
      'dist/plan.js is not own code: see "include" and "exclude"',
    ],
  );
  assert.equal(exit, 1);
});

test('a file that does not parse is a warning, and the others still count', async () => {
  const { json, exit } = await projectOf(['src/*.js::checkout']).json(['check']);
  assert.equal(json.rules[0].matches.length, 1);
  assert.match(json.rules[0].warnings[0], /^src\/broken.js cannot be read: /);
  assert.equal(exit, 0);
});

test('check exits 2 for a bad or missing rule file', async () => {
  const project = new Project();
  const missing = await project.cli(['check']);
  assert.match(missing.stderr, /no seam.config.json in .*seam-agent init/);
  project.write({ 'seam.config.json': '{ "rule": [] }' });
  const bad = await project.json(['check']);
  const mistake = `${project.path('seam.config.json')}:1:3: unknown key rule: did you mean rules?`;
  assert.deepEqual(bad.json, { valid: false, mistakes: [mistake] });
  assert.deepEqual([missing.exit, bad.exit], [2, 2]);
});

test('a route under method is pointed to route', async () => {
  const { json } = await projectOf([
    'POST /orders/:id',
    '/health',
    'GET http://shop.test/a?b=1',
    '/srv/app.js:run',
  ]).json(['check']);
  assert.deepEqual(
    json.mistakes.map((mistake) => mistake.replace(/^.*?: method /, '')),
    [
      '"POST /orders/:id" names requests: write "route": "POST /orders/:id" in its place',
      '"/health" names requests: write "route": "/health" in its place',
      '"GET http://shop.test/a?b=1" names requests: write "route": "GET /a" in its place',
      '"/srv/app.js:run" is not file::name: did you mean "/srv/app.js::run"?',
    ],
  );
});

test('a glob that misses a function of a package points to include', async () => {
  const { json } = await projectOf(['**::scale', 'node_modules/units/*.js::scale']).json(['check']);
  for (const { noMatch } of json.rules) assert.match(noMatch.reason, /in a package counts only where "include" names/);
});

test('only with unnamed does * match a function that has no name', async () => {
  const rules = [
    { method: 'src/orders.js::*' },
    { method: 'src/orders.js::*', unnamed: true },
    { method: 'src/orders.js::check*', unnamed: true },
  ];
  const { json } = await projectOf([], { rules }).json(['check']);
  assert.deepEqual(
    json.rules.map(({ matches }) => matches.map(({ line }) => line)),
    [[2, 3], [2, 3, 5], [2]],
  );
  assert.match(json.rules[2].warnings[0], /unnamed has no effect unless the name is \*/);
});
