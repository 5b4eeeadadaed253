import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, it } from 'node:test';
import { DumpStore } from '../../dist/recording/store/dump-store.js';
import { generateTest } from '../../dist/replay/generate/generate.js';
import { Project } from '../support/project.mjs';
import { ENTANGLED } from './programs.mjs';
import { runTests } from './runners.mjs';

const record = (project, ...flags) =>
  project.cli(['record', ...flags, '--', process.execPath, 'app.js'], { env: { RATE: '2' } });

describe('calls that no plain test can make', () => {
  it('replay their recordings, touch nothing outside, and fail with a report', async () => {
    const project = new Project({ ...ENTANGLED, '.gitignore': '*.seam\n' });
    await record(project, '--impersonate', 'Prices');
    const { json } = await project.json(['gen-tests']);
    assert.deepEqual(
      Object.fromEntries(json.functions.map(({ method, tests }) => [method.split('::')[1], tests[0].replaysBecause])),
      {
        double: 'importing app.js would run the code at src/db.js:1',
        first: 'importing src/db.js would run the code at src/db.js:1',
        report: 'a plain test of it would reach the outside, through appendFileSync',
        state: 'a plain test of it fails: it depends on more than its arguments, or literals do not equal its values',
        apply: 'it is handed fn, a callback that is own code',
        later: 'outside code calls it back',
        nextId: 'it changes the state of a module',
        ping: 'send is held where a test cannot replace it',
        shown: undefined,
        taxed: 'it reads RATE, which may have another value each time that its file is loaded',
        total: undefined,
        upTo: 'it is a generator',
      },
    );
    execFileSync('git', ['init', '-q'], { cwd: project.root });
    const seen = execFileSync('git', ['ls-files', '--others', '--exclude-standard', 'test'], { cwd: project.root });
    assert.equal(String(seen).match(/\.seam$/gm).length, 10);

    fs.rmSync(project.path('.seam'), { recursive: true });
    project.edit('src/db.js', '.id + 1', '.id + 2');
    const { failed, passed, output } = await runTests(project, 'node');
    assert.deepEqual([failed, passed], [['first'], 11]);
    assert.match(
      output,
      /It returned another value\.\n(.*\n)+ +- 2\n +\+ 3\n(.*\n)+ +Debug it: npx seam-agent replay test\/\S+\.seam 1/,
    );
    assert.equal(project.read('node_modules/store/connections'), 'x');
  });
});

describe('recordings of requests and seams', () => {
  it('become tests where they hold code', async () => {
    const project = new Project({
      'seam.config.json': { rules: [{ route: 'GET /twice/:n' }] },
      'twice.js': 'exports.twice = (n) => n * 2;',
      'seamed.js': `require('seam-agent/api').seam('twice', { old: require('./twice.js').twice, recordCalls: true })(4);`,
      'server.js': `
        const app = require('express')().get('/twice/:n', (req, res) => res.json(req.params.n * 2));
        const server = app.listen(0, '127.0.0.1', async () => {
          await (await fetch('http://127.0.0.1:' + server.address().port + '/twice/3')).text();
          server.close().closeAllConnections();
        });`,
    });
    await Promise.all([project.record(['server.js']), project.record(['seamed.js']), project.node(['seamed.js'])]);
    const { functions, leftOut } = (await project.json(['gen-tests'])).json;
    assert.deepEqual(
      functions.map(({ method, tests: [{ title, replaysBecause }] }) => [method, title, replaysBecause]),
      [
        ['GET /twice/:n', 'answers GET /twice/3 with 200', 'it is a whole request'],
        ['seam::twice', 'returns 8 when n is 4', undefined],
      ],
    );
    assert.deepEqual(
      leftOut.map(({ kind }) => kind),
      ['no-code'],
    );
    assert.equal((await runTests(project, 'node')).passed, 2);
  });
});

describe('gen-tests', async () => {
  const project = new Project({
    'src/fees.js': `
      exports.fee = (kind, n) => { if (kind === 'free') return 0; if (n > 100) return n / 2; return n; };
      exports.list = (n) => Array.from({ length: n }, (_, i) => ({ i }));
      exports.half = (n) => n / 2;`,
    'app.js': `
      const { fee, list, half } = require('./src/fees.js');
      for (let n = 20; n < 60; n++) fee('paid', n);
      fee('free', 7), fee('paid', 100), fee('paid', 700), list(100), half(4);`,
  });
  await record(project);
  await record(project, '--only', 'half');
  const FEE = 'test/generated/fees.fee.test.js';
  const titles = async (...flags) =>
    (await project.json(['gen-tests', '--dry-run', ...flags])).json.functions.flatMap(({ tests }) =>
      tests.map(({ title }) => title),
    );

  it('chooses by branches and boundaries, and drops duplicates', async () => {
    assert.deepEqual(await titles('--max-tests', '3', '--except', 'list'), [
      "returns 0 when kind is 'free' and n is 7",
      "returns 100 when kind is 'paid' and n is 100",
      "returns 350 when kind is 'paid' and n is 700",
      'returns 2 when n is 4',
    ]);
    assert.equal((await titles('--only', 'fee,half')).length, 6);
    assert.equal(fs.existsSync(project.path('test')), false);
  });

  it('keeps an edited file unless it is forced, and puts large values in fixtures', async () => {
    const statuses = async (...flags) =>
      (await project.json(['gen-tests', ...flags])).json.functions.map(({ status }) => status);
    assert.deepEqual(await statuses('--max-tests', '1'), ['written', 'written', 'written']);
    assert.equal(JSON.parse(project.read('test/generated/fixtures/fees.list.1-result.json')).length, 100);
    assert.deepEqual(await statuses(), ['written', 'unchanged', 'unchanged']);

    project.write({ [FEE]: `${project.read(FEE)}// mine\n` });
    assert.match(
      (await project.cli(['gen-tests'])).stdout,
      /kept +test\/generated\/fees.fee.test.js: it has been edited. --force/,
    );
    assert.match(project.read(FEE), /mine/);
    assert.deepEqual(await statuses('--force'), ['written', 'unchanged', 'unchanged']);
    assert.doesNotMatch(project.read(FEE), /mine/);
  });

  it('gives the test of one recording as data', async () => {
    const store = new DumpStore(project.path('.seam'));
    const { files } = await generateTest(store, (await store.list()).entries.at(-1), {
      root: project.root,
      runner: 'vitest',
    });
    assert.equal(files[0].path, 'fees.half.test.mjs');
    assert.match(files[0].content, /expect\(half\(4\)\)\.toBe\(2\);/);
  });

  it('leaves out what differs today, and holds what was accepted to its new behaviour', async () => {
    fs.rmSync(project.path('test'), { recursive: true });
    project.edit('src/fees.js', '(n) => n / 2', '(n) => n / 4');
    const { stdout, exit } = await project.cli(['gen-tests', '--only', 'half']);
    assert.match(
      stdout,
      /Left out 1 recording: different on today's code.*\n +#\d+ src\/fees.js::half: It returned another value/,
    );
    assert.equal(exit, 1);

    await project.cli(['verify', '--method', 'half', '--accept']);
    await project.cli(['gen-tests', '--only', 'half']);
    assert.equal((await runTests(project, 'node')).passed, 1);
    project.edit('src/fees.js', 'n / 4', 'n / 2');
    assert.deepEqual((await runTests(project, 'node')).failed, ['half']);
  });

  it('says what is wrong with its input', async () => {
    for (const [flags, message, status] of [
      [['--runner', 'mocha'], /Choices: "node"/, 2],
      [['--max-tests', '0'], /from 1 up/, 2],
      [['--out', 'app.js/tests'], /app.js is a file/, 2],
      [['--only', 'nothing'], /none of the 46 recordings fits/, 1],
    ]) {
      const { stderr, exit } = await project.cli(['gen-tests', ...flags]);
      assert.match(stderr, message);
      assert.equal(exit, status);
    }
  });
});

it('holds code to its copies and thresholds, and gives a stub no real method', async () => {
  const project = new Project({
    'db.js': "exports.db = { async query() {}, async commit() { throw new Error('the real gateway'); } };",
    'lib.js': `exports.top = (list) => [...list].sort((a, b) => b - a)[0];
      exports.grade = (n) => (n >= 90 ? 'A' : n >= 80 ? 'B' : 'C');
      exports.twice = (n) => n * 2;
      exports.finish = async (db) => { await db.query('commit'); };`,
    'app.js': `const lib = require('./lib.js');
      lib.top([1, 3, 2]);
      for (let n = 0; n <= 100; n++) lib.grade(n);
      lib.finish(require('./db.js').db);`,
  });
  await record(project, '--only', 'lib.js', '--impersonate', 'db.js');
  await project.cli(['gen-tests']);
  assert.deepEqual((await runTests(project, 'node')).failed, []);
  project.edit('lib.js', '[...list]', 'list');
  project.edit('lib.js', '>= 80', '>= 79');
  project.edit('lib.js', "query('commit')", 'commit()');
  const { failed, output } = await runTests(project, 'node');
  assert.deepEqual(failed.sort(), ['finish', 'grade', 'top']);
  assert.doesNotMatch(output, /the real gateway/);
});
