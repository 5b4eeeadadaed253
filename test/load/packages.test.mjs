// These call installLoadHooks from a preload of their own, to see exactly what it offers and reports.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { checkout, Project } from '../support/project.mjs';

async function run(files, { packages = [], livePackages = [], replace = [] }, prepare = () => {}) {
  const project = new Project({
    'policy.cjs': 'exports.createPolicy = () => ({ classify() {}, isRoot: () => false });',
    'preload.cjs': `
      const seen = (globalThis.seen = { offered: [], live: new Map(), warnings: [] });
      require(${JSON.stringify(path.join(checkout, 'dist/instrument/load/index.js'))}).installLoadHooks({
        ...${JSON.stringify({ packages, livePackages })},
        root: __dirname, cacheKey: '', policy: { module: require.resolve('./policy.cjs') },
        onPackage(name, exportPath, fn) {
          seen.offered.push(name + '::' + exportPath);
          if (!${JSON.stringify(replace)}.includes(exportPath)) return undefined;
          return Object.assign(function (...args) { return '<' + fn.apply(this, args) + '>'; }, fn);
        },
        onLivePackage: (name, exports) => seen.live.set(name, exports),
        warn: (message) => seen.warnings.push(message),
      });`,
    ...files,
  });
  prepare(project);
  const app = Object.keys(files).find((name) => name.startsWith('app.'));
  const { stdout, stderr, exit } = await project.node(['--require', './preload.cjs', app]);
  assert.equal(exit, 0, stderr);
  assert.doesNotMatch(stderr.replace(/.*require\(\).*|.*trace-warnings.*/g, ''), /Warning/);
  return JSON.parse(stdout);
}

const print = (expression) => `console.log(JSON.stringify(${expression}));`;
const esmPackage = (name, more) => ({
  [`node_modules/${name}/package.json`]: { type: 'module', main: 'index.js', ...more },
});

const client = `
  class Client { static open() { return 'open'; } query() { return 'rows'; } get danger() { throw new Error('ran'); } }
  const text = { trim: () => 'trim' };
  const chunk = () => 'chunk';`;
const useClient = print('[chunk(), new Client().query(), Client.open(), text.trim(), seen.offered.sort()]');
const clientPaths = ['Client', 'Client.open', 'Client.query', 'chunk', 'text.trim'];
const clientResult = ['<chunk>', '<rows>', '<open>', '<trim>', clientPaths.map((each) => `db::${each}`)];

const kinds = {
  CommonJS: { 'node_modules/db/index.js': `${client} module.exports = { Client, text, chunk };` },
  'ES module': { ...esmPackage('db'), 'node_modules/db/index.js': `${client} export { Client, text, chunk };` },
};
const importer = `import { Client, text, chunk } from 'db'; ${useClient}`;
const requirer = `const { Client, text, chunk } = require('db'); ${useClient}`;

for (const [kind, files] of Object.entries(kinds)) {
  for (const [app, code] of Object.entries({ 'app.mjs': importer, 'app.cjs': requirer })) {
    test(`functions, methods and statics of a ${kind} package are offered to ${app}`, async () => {
      const options = { packages: ['db'], replace: clientPaths.slice(1) };
      assert.deepEqual(await run({ ...files, [app]: code }, options), clientResult);
    });
  }

  test(`a ${kind} package that is both imported and required is patched once`, async () => {
    const app = `import { createRequire } from 'node:module'; import { chunk, Client } from 'db';
      const required = createRequire(import.meta.url)('db');
      ${print('[required.chunk === chunk, chunk(), new Client().query(), seen.offered.length]')}`;
    const result = await run({ ...files, 'app.mjs': app }, { packages: ['db'], replace: clientPaths.slice(1) });
    assert.deepEqual(result, [true, '<chunk>', '<rows>', 5]);
  });
}

test('a module.exports that is a function is `default`, and keeps its other exports', async () => {
  const files = {
    'node_modules/pad/index.js': 'module.exports = () => "pad"; module.exports.left = () => "left";',
    'app.mjs': `import pad, { left } from 'pad'; import { createRequire } from 'node:module';
      ${print('[pad(), pad.left(), left(), createRequire(import.meta.url)("pad") === pad]')}`,
  };
  assert.deepEqual(await run(files, { packages: ['pad'], replace: ['default', 'left'] }), [
    '<pad>',
    '<left>',
    '<left>',
    true,
  ]);
});

test("esbuild's getters, frozen exports and null prototypes are patched, and other getters are not run", async () => {
  const files = {
    'node_modules/built/index.js': `let count = 0; const fn = () => ++count;
      Object.defineProperty(exports, 'fn', { get: () => fn, enumerable: true });
      Object.defineProperty(exports, 'count', { get: () => count, enumerable: true });
      Object.defineProperty(exports, 'lazy', { get() { globalThis.ran = true; return fn; }, enumerable: true });`,
    'node_modules/frozen/index.js':
      'module.exports = Object.freeze({ fn: () => 2, inner: Object.freeze({ fn() {} }) });',
    'node_modules/bare/index.js': 'module.exports = Object.assign(Object.create(null), { fn: () => 3 });',
    'app.cjs': `const [built, frozen, bare] = ['built', 'frozen', 'bare'].map((name) => require(name));
      ${print('[built.fn(), built.count, frozen.fn(), Object.isFrozen(frozen), bare.fn(), "ran" in globalThis, seen.warnings]')}`,
  };
  const result = await run(files, { packages: ['built', 'frozen', 'bare'], replace: ['fn', 'inner.fn'] });
  assert.match(result.pop().join(), /^frozen::inner\.fn is not recorded, because its object is frozen/);
  assert.deepEqual(result, ['<1>', 1, '<2>', true, '<3>', false]);
});

test('subpaths, linked packages and built-in modules are patched', async () => {
  const files = {
    'node_modules/kit/package.json': { exports: { './sub': './lib/inner.js' } },
    'node_modules/kit/lib/inner.js': 'exports.fn = () => "sub";',
    'node_modules/old/part.js': 'exports.fn = () => "part";',
    'elsewhere/index.js': 'exports.fn = () => "linked";',
    'required.cjs': 'module.exports = ["kit/sub", "linked"].map((name) => require(name).fn());',
    'app.mjs': `import required from './required.cjs'; import { fn } from 'old/part.js';
      import { escape } from 'node:querystring'; import querystring from 'querystring';
      ${print('[...required, fn(), escape("a"), querystring.escape("b")]')}`,
  };
  const options = { packages: ['kit/sub', 'old/part', 'linked', 'node:querystring'], replace: ['fn', 'escape'] };
  const link = (project) => fs.symlinkSync(project.path('elsewhere'), project.path('node_modules/linked'), 'junction');
  assert.deepEqual(await run(files, options, link), ['<sub>', '<linked>', '<part>', '<a>', '<b>']);
});

test('live packages are reported before their importer runs, and are not changed', async () => {
  const files = {
    ...esmPackage('pure'),
    'node_modules/pure/index.js':
      'export * from "./part.js"; import "./private.js"; export let count = 0; export const add = () => ++count;',
    'node_modules/pure/part.js': 'export const part = 1;',
    'node_modules/pure/private.js': 'export default globalThis;',
    'node_modules/old/index.js': 'exports.a = require("./private.js");',
    'node_modules/old/private.js': 'module.exports = 1;',
    'node_modules/old/fp.js': 'exports.b = 1;',
    'required.cjs': 'module.exports = require("old/fp");',
    'app.mjs': `import * as pure from 'pure'; import old from 'old'; import fp from './required.cjs';
      const early = [...seen.live.keys()].sort();
      const part = await import('pure/part.js');
      await new Promise(setImmediate);
      pure.add();
      const same = Object.entries({ pure, old, 'old/fp': fp, 'pure/part.js': part }).map(([name, value]) => seen.live.get(name) === value);
      ${print('[early, same, pure.count, Object.keys(pure), seen.live.size]')}`,
  };
  assert.deepEqual(await run(files, { livePackages: ['pure', 'old'] }), [
    ['old', 'old/fp', 'pure'],
    [true, true, true, true],
    1,
    ['add', 'count', 'part'],
    4,
  ]);
});
