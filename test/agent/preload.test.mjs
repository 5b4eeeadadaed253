import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { Project } from '../support/project.mjs';

const step = 'function step(n) { return n; }\n';
const app = `${step}console.log(step(1));`;
const projectOf = (method, files, keys) =>
  new Project({ 'seam.config.json': { rules: [{ method }], ...keys }, 'app.cjs': app, ...files });
const linesOf = ({ stderr }) => stderr.split('\n').filter((line) => line !== '');
const warningsOf = (result) => linesOf(result).filter((line) => line.includes('warning'));
const countIn = async (project) => (await project.json(['list'])).json.length;

for (const preload of ['--import', '--require']) {
  test(`${preload}: a bad rule file gives one warning, workers or not, and the app runs`, async () => {
    const project = new Project({
      'seam.config.json': '{ "rules": [{ "method": "app.cjs::step", "histroy": 1, "deph": 1 }] }',
      'app.cjs': `new (require('node:worker_threads').Worker)('./worker.cjs');`,
      'worker.cjs': app,
    });
    const result = await project.record(['app.cjs'], { preload });
    assert.deepEqual([result.stdout, result.exit], ['1\n', 0]);
    assert.deepEqual(linesOf(result), [
      `seam-agent: warning: the app runs unrecorded: ${project.path('seam.config.json')}:1:42: unknown key histroy: did you mean history? (and 1 more, which "seam-agent check" lists)`,
    ]);
  });
}

test('a missing rule file gives one warning, and the app runs', async () => {
  const result = await new Project({ 'app.cjs': app }).record(['app.cjs']);
  assert.equal(result.stdout, '1\n');
  assert.match(result.stderr, /^seam-agent: warning: the app runs unrecorded: no seam.config.json in .*init.*\n$/);
});

test('SEAM_CONFIG names the rule file, and its folder is the root', async () => {
  const project = new Project({ 'api/rules.json': { rules: [{ method: 'app.cjs::step' }] }, 'api/app.cjs': app });
  await project.record(['api/app.cjs'], { env: { SEAM_CONFIG: 'api/rules.json' } });
  assert.equal((await project.json(['list', 'api/.seam'])).json[0].method, 'app.cjs::step');
});

test('an agent that is loaded twice records each call once, and logs one line for the dump', async () => {
  const project = projectOf('app.cjs::step');
  const result = await project.record(['app.cjs'], { env: { NODE_OPTIONS: '--require seam-agent' } });
  assert.match(result.stderr, /^seam-agent: recorded app.cjs::step in .*\.seam\n$/);
  assert.equal(await countIn(project), 1);
});

test('the seam-agent command is not recorded under NODE_OPTIONS', async () => {
  const result = await new Project().cli(['init'], { env: { NODE_OPTIONS: '--require seam-agent' } });
  assert.deepEqual([result.stderr, result.exit], ['', 0]);
});

test('with a log file, stderr stays empty', async () => {
  const project = projectOf('app.cjs::step', {}, { logFileName: 'logs/seam.log' });
  assert.equal((await project.record(['app.cjs'])).stderr, '');
  assert.match(project.read('logs/seam.log'), /recorded app.cjs::step in /);
});

test('a log file that cannot be written gives way to stderr', async () => {
  const result = await projectOf('app.cjs::step', {}, { logFileName: 'app.cjs/seam.log' }).record(['app.cjs']);
  assert.match(result.stderr, /^seam-agent: warning: cannot write the log .*\nseam-agent: recorded .*\n$/);
});

test('a dump folder that cannot be written gives one warning', async () => {
  const files = { 'app.cjs': `${app} setTimeout(step, 100);` };
  const result = await projectOf('app.cjs::step', files, { recordDumpLocation: 'app.cjs/dumps' }).record(['app.cjs']);
  assert.deepEqual([result.stdout, result.exit], ['1\n', 0]);
  assert.match(result.stderr, /^seam-agent: warning: cannot write to .*\n$/);
});

test('a plain rule file loads no parser, glob or msgpack library at start-up', async () => {
  const probe = `console.log(Object.getOwnPropertyNames(require.cache).filter((file) => /jsonc|yaml|picomatch|msgpackr|yargs|dist.recording.mask|dist.agent.control/.test(file)));`;
  assert.equal((await projectOf('app.cjs::step', { 'app.cjs': step + probe }).record(['app.cjs'])).stdout, '[]\n');
});

test('a kept call reaches the disk while the app runs, even under fake timers', async () => {
  const project = projectOf('app.cjs::step', {
    'app.cjs': `${step}const fs = require('node:fs');
      globalThis.setTimeout = require('node:timers').setTimeout = () => {};
      step(1);
      setInterval(() => fs.existsSync('.seam') && process.kill(process.pid, 'SIGKILL'), 5);`,
  });
  await project.record(['app.cjs']);
  assert.equal(await countIn(project), 1);
});

for (const [method, expected] of [
  ['app.cjs::stpe', 'there is no function stpe in app.cjs. Nearest: app.cjs::step'],
  ['app.cjs::1', 'there is no function without a name on line 1 in app.cjs. Nearest: app.cjs::step'],
  ['src/app.js::step', 'there is no file src/app.js. Nearest: app.cjs::step'],
  ['idle.cjs::step', 'the app never loaded idle.cjs. Nearest: app.cjs::step'],
]) {
  test(`at exit, the rule ${method} is reported: ${expected}`, async () => {
    const project = projectOf(method, { 'idle.cjs': step });
    const result = await project.record(['app.cjs']);
    assert.deepEqual(linesOf(result), [`seam-agent: warning: the rule ${method} matched nothing: ${expected}`]);
    assert.equal(fs.existsSync(project.path('.seam')), false);
  });
}

test("a misspelt export is reported with the package's nearest", async () => {
  const project = projectOf('units::toKn', {
    'node_modules/units/index.js': 'exports.toKm = (m) => m / 1000;',
    'app.cjs': `require('units');`,
  });
  assert.match((await project.record(['app.cjs'])).stderr, /units exports no function toKn .* Nearest: units::toKm\n$/);
});

test('a function that is never called is not reported', async () => {
  assert.equal((await projectOf('app.cjs::step', { 'app.cjs': step }).record(['app.cjs'])).stderr, '');
});

for (const [other, start] of Object.entries({
  worker: `new (require('node:worker_threads').Worker)`,
  'forked process': `require('node:child_process').fork`,
})) {
  test(`a rule that matched in one ${other} is reported by no other`, async () => {
    const project = projectOf('busy.cjs::step', {
      'app.cjs': `${start}('./busy.cjs'); ${start}('./idle.cjs');`,
      'busy.cjs': app,
      'idle.cjs': '',
    });
    assert.deepEqual(warningsOf(await project.record(['app.cjs'], { preload: '--require' })), []);
    assert.equal(await countIn(project), 1);
  });
}
