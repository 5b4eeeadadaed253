import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { cleanEnv } from '../support/project.mjs';
import { projectWithApp, RunningApp, recordedIn, until } from '../support/running-app.mjs';

const posix = { skip: process.platform === 'win32' };
const projectOf = (keys) =>
  projectWithApp({ 'seam.config.json': { rules: [{ method: 'app.cjs::one', history: 1e9 }], ...keys } });
const warningsOf = ({ stderr }) => stderr.split('\n').filter((line) => line.includes('warning'));

async function afterFirstDump(t, keys) {
  const app = new RunningApp(t, projectOf(keys));
  await app.run('call(one, 1)');
  await until(() => app.stderr.includes('recorded'));
  return app;
}

/** Has the agent's next write stop halfway, and then do `ending`. */
const tearWrite = (ending) =>
  `{ const fs = require('fs'), { writeSync } = fs; globalThis.mend = () => { fs.writeSync = writeSync; };
     fs.writeSync = (fd, bytes, ...rest) => {
       if (fd <= 2) return writeSync(fd, bytes, ...rest);
       writeSync(fd, bytes, 0, bytes.length >> 1, rest[2]);
       ${ending};
     }; } 0`.replaceAll('\n', ' ');

describe('faults', { concurrency: 3 }, () => {
  test('kill -9 in the middle of a write harms no earlier recording, and no later run', async (t) => {
    const app = await afterFirstDump(t);
    await app.run(tearWrite(`process.kill(process.pid, 'SIGKILL')`));
    await app.run('call(one, 2)');
    await app.closed;
    const next = new RunningApp(t, app.project);
    await next.run('call(one, 3)');
    await next.end();
    const { json, stderr, exit } = await app.project.json(['replay', '--all']);
    assert.deepEqual([json.map(({ error }) => error.message), exit], [['1', '3'], 0]);
    assert.match(stderr, /is truncated/);
  });

  test('a full disk costs one warning and the calls made meanwhile', async (t) => {
    const app = await afterFirstDump(t);
    await app.run(
      tearWrite(
        `throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC', syscall: 'write' })`,
      ),
    );
    for (const n of [2, 3]) await app.run(`call(one, ${n}); new Promise((done) => setTimeout(done, 50))`);
    await app.run('mend(); call(one, 4)');
    assert.deepEqual((await app.command('status')).json[0].rules[0].droppedBy, { failure: 2 });
    assert.equal(await app.end(), 0);
    assert.match(
      warningsOf(app).join('\n'),
      /^.*cannot write to .*, so recordings are lost: ENOSPC: no space left on device$/,
    );
    const { json, stderr } = await app.project.json(['list']);
    assert.deepEqual([json.map(({ error }) => error.message), stderr], [['1', '4'], '']);
  });

  test('a write that the system itself cuts short is taken back', posix, async () => {
    const project = projectOf();
    project.write({
      'main.cjs': `const call = (n) => { try { require('./app.cjs').one(n); } catch {} };
        call(1); setTimeout(call, 50, 'word '.repeat(50_000)); setTimeout(() => console.log('done'), 100);`,
    });
    const script = 'ulimit -f 100; exec "$0" --require seam-agent main.cjs 2>&1';
    const output = execFileSync('sh', ['-c', script, process.execPath], {
      cwd: project.root,
      env: cleanEnv,
      encoding: 'utf8',
    });
    assert.match(output, /recordings are lost: EFBIG/);
    assert.match(output, /^done$/m);
    const { json, stderr } = await project.json(['list']);
    assert.deepEqual([json.length, stderr], [1, '']);
  });

  test('a folder that becomes unwritable costs one warning, until it is writable again', posix, async (t) => {
    const app = await afterFirstDump(t);
    // No mode keeps root out, so root becomes somebody else.
    const [forbid, allow] =
      process.geteuid() === 0
        ? ['process.seteuid(65534)', 'process.seteuid(0)']
        : ['0', '0o700'].map((mode) => `require('fs').chmodSync('.seam', ${mode})`);
    await until(() => app.mailboxes().length > 0);
    await app.run(forbid);
    for (const n of [2, 3]) await app.run(`call(one, ${n}); new Promise((done) => setTimeout(done, 50))`);
    await app.run(`${allow}; call(one, 4)`);
    assert.equal(await app.end(), 0);
    assert.equal(warningsOf(app).filter((line) => /cannot write to .* EACCES/.test(line)).length, 1);
    assert.deepEqual(await recordedIn(app.project), ['one 1', 'one 4']);
  });

  test('a recording that cannot be masked is dropped, and the warning does not quote it', async (t) => {
    const app = new RunningApp(t, projectOf());
    const masker = `require(require.resolve('seam-agent').replace(/agent.preload/, 'recording/mask/index'))`;
    await app.run(`${masker}.createMasker = () => ({ mask() { throw new Error('hunter2'); } }); call(one, 1)`);
    assert.equal(await app.end(), 0);
    assert.equal(
      app.stderr,
      'seam-agent: warning: a recording of app.cjs::one was dropped, because it could not be masked (Error)\n',
    );
    assert.equal(fs.existsSync(app.project.path('.seam')), false);
  });
});
