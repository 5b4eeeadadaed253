// From init to a regression test, for a request and for a function.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { runTests } from './runners.mjs';

const FILES = {
  'server.js': `const app = require('express')();
    const users = require('users');
    app.get('/users/:id', async (req, res) => {
      try {
        const user = await users.find(req.params.id);
        res.json({ name: user.name });
      } catch (error) {
        res.status(500).json({ error: 'failed' });
      }
    });
    users.visit(app);`,
  'node_modules/users.js': `exports.find = async () => undefined;
    exports.visit = (app) => {
      const server = app.listen(0, '127.0.0.1', async () => {
        await (await fetch('http://127.0.0.1:' + server.address().port + '/users/7')).text();
        server.close().closeAllConnections();
      });
    };`,
  'prices.js': `exports.off = (item) => item.discount.pct;
    exports.check = (n) => { if (n < 0) throw new Error('negative'); };`,
  'job.js': `const { off, check } = require('./prices.js');
    try { check(-1); } catch {}
    try { off({ discount: null }); } catch {}
    off({ discount: undefined });`,
};
const FIXES = [
  ['server.js', 'res.json({', 'if (!user) return res.status(404).end();\nres.json({'],
  ['prices.js', 'discount.pct', 'discount?.pct ?? 0'],
];

const testsOf = ({ json }) => json.functions.flatMap(({ tests }) => tests);

describe('the tests of calls that failed', async () => {
  const project = new Project(FILES);
  await project.cli(['init']);
  await project.record(['server.js']);
  await project.record(['job.js']);

  it('say that they pin a crash, until it is fixed', async () => {
    const { stdout } = await project.cli(['gen-tests']);
    assert.match(stdout, /pins a crash: TypeError "Cannot read properties of null \(reading 'pct'\)" at prices.js:1/);
    assert.match(stdout, /pins a failure: Error "negative" at prices.js:2/);
    assert.match(stdout, /4 tests hold the code to a failure.* fix it first/);
    assert.match(project.read('test/generated/GET-users-7.test.js'), /\/\/ This test pins a crash: .*\n.*fix it first/);
    assert.equal((await runTests(project, 'node')).passed, 4);
  });

  it('can hold the code to an accepted behaviour of any length', async () => {
    const [dump] = fs.readdirSync(project.path('test/generated/recordings')).filter((name) => name.endsWith('.seam'));
    project.write({
      'long.json': JSON.stringify('x'.repeat(300_000)),
      'long.js': `const replay = require('seam-agent/testing').createReplay(__filename);
        for (const options of [{ accepted: require('./long.json') }, { acceptedFile: 'long.json' }])
          replay('test/generated/recordings/${dump}', options).catch(({ message }) => console.log(message));`,
    });
    assert.equal((await project.node(['long.js'])).stdout.match(/another behaviour has been accepted/g).length, 2);
  });
  for (const [name, commands] of Object.entries({ directly: [], 'after verify --accept': [['verify', '--accept']] })) {
    it(`become regression tests ${name}, which fail when the bug returns`, async () => {
      for (const fix of FIXES) project.edit(...fix);
      for (const command of commands) await project.cli(command);
      const tests = testsOf(await project.json(['gen-tests', '--max-tests', '1']));
      assert.deepEqual(
        tests.map(({ standing }) => standing.kind),
        ['regression', 'failure', 'regression', 'regression'],
      );
      assert.match(tests[0].title, /^regression: no longer fails with TypeError .* at server.js:6 for GET \/users\/7$/);
      const fixed = await runTests(project, 'node');
      assert.deepEqual([fixed.failed, fixed.passed], [[], 4], fixed.output);

      project.write(FILES);
      const broken = await runTests(project, 'node');
      assert.deepEqual([broken.failed, broken.passed], [['GET', 'off'], 1]);
    });
  }
});

it('a regression test carries the answers that its fix needed, beside its recording', async () => {
  const project = new Project({
    'node_modules/rates.js': "exports.usual = () => require('fs').readFileSync('rates');\nexports.log = () => {};",
    'prices.js': "const rates = require('rates');\nexports.off = (item) => { rates.log(); return item.discount.pct; };",
    'job.js': "require('./prices.js').off({ discount: null });",
    'answers.cjs': "module.exports = { 'rates.usual': () => ({ pct: 4, terms: 'x'.repeat(500) }) };",
  });
  await project.cli(['init']);
  await project.record(['job.js']);
  project.edit('prices.js', 'item.discount.pct', '(item.discount ?? rates.usual()).pct * 2');
  const kindsOf = async (...flags) =>
    testsOf(await project.json(['gen-tests', ...flags])).map(({ standing }) => standing.kind);
  assert.deepEqual(await kindsOf(), []);
  assert.deepEqual(await kindsOf('--answers', 'answers.cjs', '--dry-run'), ['regression']);

  await project.cli(['verify', '--accept', '--answers', 'answers.cjs']);
  fs.rmSync(project.path('answers.cjs'));
  assert.deepEqual(await kindsOf(), ['regression']);
  assert.match(project.read('test/generated/prices.off.test.js'), /acceptedFile: 'recordings\/\S+\.accepted\.json'/);
  assert.equal((await runTests(project, 'node')).passed, 1);
  project.edit('prices.js', '(item.discount ?? rates.usual())', 'item.discount');
  assert.deepEqual((await runTests(project, 'node')).failed, ['off']);
});
