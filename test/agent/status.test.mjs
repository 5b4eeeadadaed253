import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { describe, test } from 'node:test';
import { projectWithApp, RunningApp, recordedIn, until } from '../support/running-app.mjs';

const rule = (name, keys) => ({ method: `app.cjs::${name}`, ...keys });
const start = (t, rules, env) => new RunningApp(t, projectWithApp({ 'seam.config.json': { rules } }), env);

describe('a running agent', { concurrency: 3 }, () => {
  test('shows in status, with what each rule has seen, kept and dropped', async (t) => {
    const app = start(t, [rule('one', { perMinute: 2 }), rule('two', { history: 1 })], { SEAM_ENV: 'staging' });
    await app.run('call(one, 1, 2, 3, 4, 5); call(two, 6, 7)');
    const [agent, ...others] = (await app.command('status')).json;
    assert.deepEqual(
      [agent.host, agent.pid, agent.state, agent.environment, others],
      [os.hostname(), app.child.pid, 'working', 'staging', []],
    );
    assert.deepEqual(agent.rules, [
      { ...rule('one'), state: 'working', matched: true, seen: 5, kept: 2, dropped: 3, droppedBy: { perMinute: 3 } },
      {
        ...rule('two'),
        state: 'sleeping',
        sleepsFor: 'history',
        matched: true,
        seen: 2,
        kept: 1,
        dropped: 0,
        droppedBy: {},
      },
    ]);
    const { stdout } = await app.project.cli(['status'], { env: app.env });
    assert.deepEqual(stdout.split('\n').slice(2), [
      '  rule          seen  kept  dropped  state',
      '  app.cjs::one     5     2        3  working; dropped 3 by perMinute',
      '  app.cjs::two     2     1        0  sleeping (history)',
      '',
    ]);
  });

  test("leaves nothing in the user's folder while idle, and nothing anywhere once it has ended", async (t) => {
    const app = start(t, []);
    assert.equal((await app.command('status')).json[0].state, 'sleeping');
    assert.equal(await app.end(), 0);
    assert.deepEqual(fs.readdirSync(app.project.root).sort(), [
      'app.cjs',
      'node_modules',
      'package.json',
      'run',
      'seam.config.json',
    ]);
    assert.equal(fs.readdirSync(app.project.path('run'), { recursive: true }).length, 1);
  });

  test('is not shown once it is killed, and its files are cleared up', async (t) => {
    const app = start(t, [rule('one')]);
    await until(() => app.mailboxes().length > 0);
    app.child.kill('SIGKILL');
    await app.closed;
    const dump = await app.project.json(['dump', String(app.child.pid)], { env: app.env });
    assert.deepEqual([dump.exit, app.mailboxes()], [2, []]);
    assert.match(dump.json.error.message, /^no agent is running in process \d+/);
    assert.deepEqual((await app.project.json(['status'], { env: app.env })).json, []);
  });

  test('of another folder is shown only with --all, and survives the loss of its files', async (t) => {
    const app = start(t, [rule('one')]);
    await until(() => app.mailboxes().length > 0);
    fs.renameSync(app.project.path('run'), app.project.path('cleaned'));
    await until(() => app.mailboxes().length > 0);
    const other = projectWithApp({ 'seam.config.json': { rules: [] } });
    assert.match(
      (await other.cli(['status'], { env: app.env })).stdout,
      /^No agent is running in .* --all shows 1 agent/,
    );
    assert.equal((await other.json(['status', '--all'], { env: app.env })).json[0].pid, app.child.pid);
  });

  test('is shown as unresponsive while its event loop is blocked', async (t) => {
    const app = start(t, [rule('one')]);
    await until(() => app.mailboxes().length > 0);
    await app.run(
      'void process.stdin.pause(), setImmediate(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0)), 0',
    );
    assert.equal((await app.command('status')).json[0].state, 'unresponsive');
  });

  test('writes the windows of every thread on dump, once, and goes on', async (t) => {
    const app = start(t, [rule('one', { history: -2 }), rule('two', { history: -2, exception: 'E_NEVER' })]);
    await app.run('call(one, 1, 2, 3); call(two, 4); inWorker("call(two, 5)")');
    const { json, exit } = await app.command('dump', String(app.child.pid));
    assert.deepEqual([exit, json.pid, json.dumps.filter(fs.existsSync).length > 0], [0, app.child.pid, true]);
    await until(async () => (await recordedIn(app.project)).length === 4);
    await app.run('call(one, 6)');
    assert.equal(await app.end(), 0);
    assert.deepEqual((await recordedIn(app.project)).sort(), ['one 2', 'one 3', 'one 6', 'two 4', 'two 5']);
  });

  test('answers dump from a loop that never yields', async (t) => {
    const app = start(t, [rule('one', { history: -2 })]);
    await app.run(
      'setImmediate(() => { for (const nap = new Int32Array(new SharedArrayBuffer(4)); ; Atomics.wait(nap, 0, 0, 5)) call(one, 1, 1); }), 0',
    );
    assert.equal((await app.command('dump', String(app.child.pid))).json.recordings, 2);
  });
});
