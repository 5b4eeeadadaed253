import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { projectWithApp, RunningApp, recordedIn, until } from '../support/running-app.mjs';

const rule = (name, keys) => ({ method: `app.cjs::${name}`, ...keys });
const start = (t, config, files) => new RunningApp(t, projectWithApp({ 'seam.config.json': config, ...files }));

async function recordedBy(app) {
  assert.equal(await app.end(), 0);
  return recordedIn(app.project, '.seam');
}

describe('an edit of the rule file', { concurrency: 4 }, () => {
  test('adds and removes rules, and leaves the others their windows and counts', async (t) => {
    const window = rule('one', { history: -3 });
    const first = rule('two', { history: 2 });
    const app = start(t, { rules: [window] });
    await app.run('call(one, 1, 2); call(two, 3)');
    await app.after({ rules: [first, window] });
    await app.run('call(two, 4)');
    await app.after({ rules: [window, first], limits: { durationMs: 9000 } });
    await app.run('call(two, 5, 6); call(one, 7, 8)');
    await app.after({ rules: [] });
    await app.run('call(one, 9)');
    assert.deepEqual(await recordedBy(app), ['one 2', 'two 4', 'two 5', 'one 7', 'one 8']);
    assert.equal((await app.project.cli(['replay', '--all'])).exit, 0);
  });

  test('that is bad, or deletes the file, keeps the old rules', async (t) => {
    const app = start(t, { rules: [rule('one')] });
    const said = await app.after({ rules: [rule('two', { histroy: 1 })] }, /old rules/);
    assert.match(said, /warning: the old rules stay in effect: .*:1:\d+: unknown key histroy: did you mean history\?/);
    await app.after(() => fs.rmSync(app.project.path('seam.config.json')), /old rules stay in effect: .*no such file/);
    await app.run('call(one, 1); call(two, 2)');
    assert.deepEqual(await recordedBy(app), ['one 1']);
  });

  test('is seen when an editor replaces the file, or a link above it is swapped', {
    skip: process.platform === 'win32',
  }, async (t) => {
    const project = projectWithApp({ 'v1/rules': { rules: [] }, 'v2/rules': { rules: [rule('one')] } });
    fs.symlinkSync('v1', project.path('..data'));
    fs.symlinkSync('..data/rules', project.path('seam.config.json'));
    const app = new RunningApp(t, project);
    fs.symlinkSync('v2', project.path('..next'));
    await app.after(() => fs.renameSync(project.path('..next'), project.path('..data')));
    await app.run('call(one, 1); call(two, 2)');
    project.write({ draft: { rules: [rule('two')] } });
    await app.after(() => fs.renameSync(project.path('draft'), project.path('seam.config.json')));
    await app.run('call(one, 3); call(two, 4)');
    assert.deepEqual(await recordedBy(app), ['one 1', 'two 4']);
  });

  test('mends a file that was bad from the start', async (t) => {
    const app = start(t, '{ "rules": [');
    await app.after({ rules: [rule('one')] });
    await app.run('call(one, 1)');
    assert.deepEqual(await recordedBy(app), ['one 1']);
  });

  test('cannot mend a bad file that meant to exclude something, and says so', async (t) => {
    const app = start(t, '{ "exclude": ["lib"], "rules": [');
    await app.after({ exclude: ['lib'], rules: [rule('one')] }, /restart the app .*: "exclude"\n/);
    assert.doesNotMatch(await app.run('require.cache[require.resolve("../app.cjs")].exports.one + ""'), /seam/);
    await app.run('call(one, 1)');
    assert.equal(fs.existsSync(app.project.path('.seam')), false);
  });

  test('names what needs a restart, and applies the rest', async (t) => {
    const units =
      'exports.km = function (n) { throw new Error(n); }; exports.mi = function (n) { throw new Error(n); };';
    const app = start(t, { rules: [{ method: 'units::km', history: 1 }] }, { 'node_modules/units/index.js': units });
    await app.run('call(require("units").km, 1, 2)');
    const rules = [{ method: 'units::km', history: 2 }, { method: 'units::mi' }];
    const said = await app.after({ rules, livePackages: ['x'], recordDumpLocation: 'other' }, /restart.*\n/);
    assert.match(said, /restart the app for these changes to take effect: "livePackages", the rule units::mi\n/);
    await app.run('call(require("units").km, 3, 4, 5)');
    assert.deepEqual(await recordedBy(app), ['km 1']);
    assert.deepEqual(await recordedIn(app.project, 'other'), ['km 3', 'km 4']);
  });

  test('reaches workers, whether they started before it or after', async (t) => {
    const app = start(t, { rules: [rule('one')] });
    await app.run('inWorker("call(two, 1)")');
    await app.after({ rules: [rule('two', { history: 1 })] });
    await until(async () => {
      await app.run('inWorker("call(two, 2)")');
      return fs.existsSync(app.project.path('.seam'));
    });
    await app.run('worker = undefined; inWorker("call(one, 3); call(two, 4)")');
    assert.deepEqual(await recordedBy(app), ['two 2', 'two 4']);
  });
});
