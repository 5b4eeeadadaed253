import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { bin, cleanEnv, Project } from '../support/project.mjs';

const node = process.execPath;
const record = (project, flags, ...args) => project.cli(['record', ...flags, '--', node, ...args]);
const listed = async (project) => (await project.json(['list'])).json;
const methods = async (project) => [...new Set((await listed(project)).map(({ method }) => method))].sort();

const LIBRARY = {
  'src/a.cjs': `
    const hidden = (n) => n + 1;
    function twice(n) { return hidden(n) * 2; }
    function Old() {}
    Old.prototype.say = function () { return 'old'; };
    module.exports = { twice, Old, both(n) { return twice(n) + twice(n + 1); } };`,
  'src/b.mjs': `
    const guarded = (fn) => (...args) => fn(...args);
    export class Cart { static empty() { return new Cart(); } #sum() { return 0; } total() { return this.#sum(); } }
    class Mailer { send() { return true; } }
    export const mailer = new Mailer();
    export const tools = { text: { trim: (s) => s.trim() } };
    export const list = guarded(function listAll() { return []; });
    export const sizes = [1].map((n) => n);
    export default () => 1;`,
  'app.mjs': `
    import a from './src/a.cjs';
    import one, { Cart, mailer, tools, list } from './src/b.mjs';
    console.log(a.both(Number(process.argv[2] ?? 1)), new a.Old().say(), Cart.empty().total());
    mailer.send(), tools.text.trim(' a'), list(), one();`,
};

test('records every exported function with no rule file, and adds up over runs', async () => {
  const project = new Project(LIBRARY);
  const { stdout, stderr, exit } = await record(project, [], 'app.mjs');
  assert.deepEqual([stdout, exit], ['10 old 0\n', 0]);
  assert.match(
    stderr,
    /recorded 11 calls of 10 functions in \.seam\n(.*\n)+ +2 {2}src\/a.cjs::twice\n(.*\n)+Next: .*gen-tests/,
  );
  assert.deepEqual(
    (await methods(project)).map((method) => method.split('::')[1]),
    [
      'Old',
      'Old.say',
      'both',
      'twice',
      'Cart.empty',
      'Cart.total',
      'Mailer.send',
      'default',
      'listAll',
      'tools.text.trim',
    ],
  );
  const again = await project.cli(['record', '--json', '--only', 'twice', '--', node, 'app.mjs', '7']);
  assert.deepEqual(JSON.parse(again.stdout), { exit: 0, recorded: 2, total: 13, methods: { 'src/a.cjs::twice': 2 } });
  assert.equal((await project.json(['verify'])).json.passed, 13);
});

test('takes a folder, a glob or a private function as --only, and says when nothing fits', async () => {
  const project = new Project(LIBRARY);
  await record(project, ['--only', 'src/a.cjs::hidden', '--only', 'Cart.*'], 'app.mjs');
  assert.deepEqual(await methods(project), ['src/a.cjs::hidden', 'src/b.mjs::Cart.empty', 'src/b.mjs::Cart.total']);
  assert.match((await record(project, ['--only', 'src/*.cjs'], 'app.mjs')).stderr, /5 calls of 4 functions/);
  assert.match((await record(project, ['--only', 'src'], 'app.mjs')).stderr, /11 calls/);
  assert.match((await record(project, ['--only', 'lib/**'], 'app.mjs')).stderr, /nothing was recorded/);
});

test("follows child processes into other folders, and keeps a rule file's other settings", async () => {
  const project = new Project({
    ...LIBRARY,
    'seam.config.json': { rules: [], recordDumpLocation: 'calls', exclude: ['src/b.mjs'] },
    'start.cjs': `require('child_process').execFileSync(process.execPath, [__dirname + '/app.mjs'], { cwd: '..' })`,
  });
  assert.match((await record(project, [], 'start.cjs')).stderr, /recorded 5 calls of 4 functions in calls/);
});

test('keeps a bounded number of calls of a hot function, and the rare ones among them', async () => {
  const project = new Project({
    'fee.js': `exports.fee = (kind, n) => { if (n < 0) throw new RangeError('negative'); return kind === 'gold' ? 0 : n; };`,
    'app.js': `
      const { fee } = require('./fee.js');
      for (let i = 0; i < 200000; i++) fee('plain', i < 100 ? 1 : i);
      fee('gold', 5);
      try { fee('plain', -1); } catch {}`,
  });
  await record(project, ['--max-calls', '100'], 'app.js');
  const { results } = (await project.json(['verify'])).json;
  assert.ok(results.length >= 50 && results.length <= 100, `${results.length} calls`);
  assert.equal(results.filter(({ value }) => value === 1).length, 1);
  assert.deepEqual(
    results.slice(-2).map(({ value, error }) => error?.name ?? value),
    [0, 'RangeError'],
  );
});

test('passes on the exit status, and names what is wrong with a command', async () => {
  const project = new Project();
  assert.equal((await record(project, [], '-e', 'process.exit(7)')).exit, 7);
  for (const [args, message] of [
    [[], /name the command to run/],
    [['--', 'app.js'], /cannot run app.js: there is no such command. Try: .* node app.js/],
    [['--only', 'a::', '--', node], /--only or --impersonate: /],
  ]) {
    const { stderr, exit } = await project.cli(['record', ...args]);
    assert.match(stderr, message);
    assert.equal(exit, 2);
  }
});

test('passes on a signal, and dies of it after its summary', { skip: process.platform === 'win32' }, async () => {
  const project = new Project({
    'app.js': `exports.f = () => 1; console.log(exports.f()); setInterval(() => {}, 1000);`,
  });
  const child = spawn(node, [bin, 'record', '--', node, 'app.js'], { cwd: project.root, env: cleanEnv });
  const stderr = child.stderr.setEncoding('utf8').toArray();
  await once(child.stdout, 'data');
  child.kill('SIGTERM');
  assert.deepEqual(await once(child, 'close'), [null, 'SIGTERM']);
  assert.match((await stderr).join(''), /recorded 1 call of 1 function/);
});
