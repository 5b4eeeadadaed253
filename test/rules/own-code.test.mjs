import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { parseSettings } from '../../dist/agent/config/parse.js';
import { LoadedFiles } from '../../dist/agent/rules/loaded-files.js';
import { createPolicy } from '../../dist/agent/rules/policy.js';
import { resolveScope } from '../../dist/agent/rules/scope.js';
import { checkout, Project } from '../support/project.mjs';

function policyOf(root, keys, ...methods) {
  const { settings } = parseSettings(JSON.stringify({ rules: methods.map((method) => ({ method })), ...keys }));
  const policy = createPolicy({ scope: resolveScope({ root, settings }), loadedFiles: LoadedFiles.allocate() });
  return { ...policy, classify: (file) => policy.classify(path.resolve(root, file)) };
}

const { root } = new Project({ 'src/a.js': '', 'config/b.js': '', 'node_modules/config/index.js': '' });

test('own code is what is under the root and outside node_modules', () => {
  const { classify } = policyOf(root, {});
  assert.deepEqual(classify('src/a.js'), { file: 'src/a.js' });
  assert.deepEqual(classify('..hidden/a.js'), { file: '..hidden/a.js' });
  for (const file of ['node_modules/x/a.js', 'src/node_modules/x/a.js', '../a.js']) {
    assert.equal(classify(file), undefined);
  }
});

test('an app that is installed in a node_modules is own code', () => {
  assert.deepEqual(policyOf(path.join(root, 'node_modules/config'), {}).classify('index.js'), { file: 'index.js' });
});

test("the agent's files are never own code", () => {
  const { classify } = policyOf(checkout, { include: ['dist/**'] });
  assert.equal(classify('dist/agent/log.js'), undefined);
  assert.deepEqual(classify('samples/app.js'), { file: 'samples/app.js' });
});

test('include adds packages wherever they are, and exclude wins over it', () => {
  const { classify } = policyOf(root, { include: ['x', '@acme/*', '../shared'], exclude: ['**/*.test.js', 'gen/'] });
  const stored = '../node_modules/.pnpm/x@1/node_modules/x/lib/a.js';
  assert.deepEqual(classify(stored), { file: 'node_modules/x/lib/a.js', package: 'x' });
  assert.equal(classify('node_modules/@acme/db/a.js').package, '@acme/db');
  assert.deepEqual(classify('../shared/a.js'), { file: '../shared/a.js' });
  const others = ['node_modules/x/node_modules/y/a.js', 'node_modules/x/a.test.js', '../shared/a.test.js', 'gen/a.js'];
  for (const file of others) assert.equal(classify(file), undefined, file);
});

test('a glob reaches into packages only where it says so', () => {
  const { classify } = policyOf(root, { include: ['**/*.js', 'node_modules/x/lib/**'] });
  assert.equal(classify('node_modules/chart.js/a.js'), undefined);
  assert.equal(classify('node_modules/x/a.js'), undefined);
  assert.equal(classify('node_modules/x/lib/a.js').package, 'x');
});

test('a package that only a rule names is a guest, and nothing in it is a root', () => {
  const { classify, isRoot } = policyOf(root, {}, 'config::get', '**::get');
  const module = classify('node_modules/config/index.js');
  assert.deepEqual(module, { file: 'node_modules/config/index.js', package: 'config', guest: true });
  assert.equal(isRoot(module, { names: ['get'], line: 1 }), false);
});

test('a linked package is own code under the root, and by include outside it', () => {
  const project = new Project({ 'app/packages/near/a.js': '', 'far/a.js': '', 'app/node_modules/.keep': '' });
  fs.symlinkSync(project.path('app/packages/near'), project.path('app/node_modules/near'), 'junction');
  fs.symlinkSync(project.path('far'), project.path('app/node_modules/far'), 'junction');
  const { classify, isRoot } = policyOf(project.path('app'), { include: ['far'] }, 'near::f');
  assert.deepEqual(classify('packages/near/a.js'), { file: 'packages/near/a.js', package: 'near' });
  assert.deepEqual(classify('../far/a.js'), { file: 'node_modules/far/a.js', package: 'far' });
  assert.equal(isRoot(classify('packages/near/a.js'), { names: ['f'], line: 1 }), true);
});

const method = { names: ['Cart.add', 'add'], line: 3 };
const compiled = { names: [], line: 9, original: { file: 'src/a.ts', line: 4 } };

for (const [rule, file, fn, expected] of [
  ['src/a.js::Cart.add', 'src/a.js', method, true],
  ['./src\\a.js :: add', 'src/a.js', method, true],
  [`${path.join(root, 'src/a.js')}::add`, 'src/a.js', method, true],
  ['src/a.js::Cart.prototype.add', 'src/a.js', method, true],
  ['src/**/*.js::{add,remove}', 'src/x/a.js', method, true],
  ['src::Cart.*', 'src/x/a.js', method, true],
  ['./config::add', 'config/b.js', method, true],
  ['app/[id]/(shop)/a.js::add', 'app/[id]/(shop)/a.js', method, true],
  ['src/\u00e9.js::add', 'src/e\u0301.js', method, true],
  ['src/a.ts::4', 'dist/a.js', compiled, true],
  ['dist/a.js::9', 'dist/a.js', compiled, true],
  ['config::add', 'config/b.js', method, false],
  ['src/a.js::ad', 'src/a.js', method, false],
  ['src/a.js::Cart?add.', 'src/a.js', method, false],
  ['src/a.js::3', 'src/a.js', method, false],
  ['src/a.ts::9', 'src/a.ts', compiled, false],
  ['src/a.ts::*', 'dist/a.js', compiled, false],
]) {
  test(`${rule.replace(root, 'ROOT')} ${expected ? 'matches' : 'does not match'} a function in ${file}`, () => {
    assert.equal(policyOf(root, {}, rule).isRoot({ file }, fn), expected);
  });
}
