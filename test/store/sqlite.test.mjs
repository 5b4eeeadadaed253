import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Project } from '../support/project.mjs';
import { projectWithApp, RunningApp, recordedIn, until } from '../support/running-app.mjs';
import { testDatabase } from './contract.mjs';
import { dumpsIn, openSqlite, noSqlite as skip, withSqlite } from './databases.mjs';

testDatabase({
  skip,
  make() {
    const project = withSqlite(new Project());
    return { project, url: `sqlite:${project.path('store.db')}` };
  },
  async age({ project }, ms) {
    const db = await openSqlite(project.path('store.db'));
    db.exec(`UPDATE agents SET seen_at = seen_at - ${ms}`);
    db.close();
  },
});

const HANDLES = 'process.getActiveResourcesInfo().filter((kind) => /Port|Timeout|Worker/.test(kind))';
const rules = [{ method: 'app.cjs::one', history: 1e6 }];

test('a short-lived app’s recordings reach the file, and can be replayed, pulled and pushed', { skip }, async () => {
  const project = withSqlite(
    new Project({
      'package.json': { name: 'shop' },
      'seam.config.json': { rules, environments: { test: { store: 'sqlite:.seam/recordings.db' } } },
      'app.cjs': 'function one(n) { return n + Math.random(); }\none(1); one(2); process.exit(7);',
    }),
  );
  const env = { SEAM_ENV: 'test' };
  const file = project.path('.seam/recordings.db');
  const { stderr, exit } = await project.record(['app.cjs'], { env });
  assert.deepEqual([stderr, exit], [`seam-agent: recorded app.cjs::one for sqlite:${file}\n`, 7]);
  // No command has run, so this is the courier's work.
  await until(() => dumpsIn(project).length === 0);
  if (process.platform !== 'win32') assert.equal(fs.statSync(file).mode & 0o777, 0o600);
  assert.equal(project.read('.seam/.gitignore'), '*\n');

  const listed = await project.json(['list'], { env });
  assert.deepEqual([listed.stderr, listed.json.map(({ app }) => app)], ['', ['shop', 'shop']]);
  assert.equal((await project.json(['replay', 'sqlite:.seam/recordings.db', '2'])).json.status, 'same');
  assert.equal(
    (await project.cli(['pull', 'two.seam', '--id', '2'], { env })).stdout,
    'Saved 1 recording in two.seam.\n',
  );
  assert.match((await project.cli(['pull', '-o', 'two.seam'], { env })).stderr, /two.seam exists: --force replaces it/);
  assert.equal((await project.json(['push', 'two.seam', 'sqlite:copy.db'])).json.recordings, 1);
  const { json } = await project.json(['replay', 'copy.db', '--all']);
  assert.deepEqual(
    json.map(({ id, status }) => [id, status]),
    [[listed.json[1].id, 'same']],
  );
});

test('the app sees nothing of the shipping, and a locked file only delays it', { skip }, async (t) => {
  const project = withSqlite(projectWithApp({ 'seam.config.json': { rules } }));
  const app = new RunningApp(t, project);
  await app.run(
    `globalThis.seen = []; for (const name of ['worker', 'warning']) process.on(name, () => seen.push(name))`,
  );
  const handles = await app.run(HANDLES);
  await app.after({ rules, store: 'sqlite:store.db' });
  await app.run('call(one, 1), inWorker("call(one, 2)").then(() => worker.unref())');
  await until(async () => (await app.command('status')).json[0].store.shipped === 2);
  assert.deepEqual(await app.run('seen'), ['worker']);
  assert.deepEqual(await app.run(HANDLES), handles);

  const db = await openSqlite(project.path('store.db'));
  db.exec('PRAGMA busy_timeout = 60000; BEGIN EXCLUSIVE');
  await app.run('call(one, 3)');
  await until(() => dumpsIn(project).length > 0);
  assert.equal(await app.end(), 0);
  assert.deepEqual(await recordedIn(project, '.seam'), ['one 3']);
  db.close();
  assert.deepEqual(await recordedIn(project), ['one 1', 'one 2', 'one 3']);
  await until(async () => (await project.json(['status', 'sqlite:store.db'])).json.length === 0);
});

test('the file is kept within limits.diskBytes', { skip }, async (t) => {
  const limits = { diskBytes: 400_000 };
  const project = withSqlite(projectWithApp({ 'seam.config.json': { rules, limits, store: 'sqlite:store.db' } }));
  const app = new RunningApp(t, project);
  for (const round of 'abc') {
    await app.run(`call(one, ...[1, 2, 3, 4].map((n) => '${round}' + n + ' x'.repeat(4000)))`);
    await until(async () => (await app.command('status')).json[0].store.shipped === 4 * ('abc'.indexOf(round) + 1));
  }
  await until(() => /store.db has reached limits.diskBytes/.test(app.stderr));
  const kept = (await recordedIn(project)).map((line) => line.slice(4, 6));
  assert.deepEqual([kept.includes('a1'), kept.at(-1)], [false, 'c4']);
});

test('a file that is missing, foreign, newer or no database is explained and left alone', { skip }, async () => {
  const project = withSqlite(new Project({ 'text.db': 'this is no database, though it is long enough to be one' }));
  const files = {
    'app.db': 'CREATE TABLE users (id)',
    'new.db': 'PRAGMA application_id = 0x5345414d; PRAGMA user_version = 99',
  };
  for (const [name, text] of Object.entries(files)) {
    const db = await openSqlite(project.path(name));
    db.exec(text);
    db.close();
  }
  const contents = () => fs.readdirSync(project.root).map((name) => name.endsWith('.db') && project.read(name));
  const before = contents();
  const expected = {
    'missing.db': /^seam-agent: cannot use sqlite:.*missing.db: there is no such file\n$/,
    'text.db': /^seam-agent: cannot use sqlite:.*: file is not a database\n$/,
    'app.db': /^seam-agent: sqlite:.* is the database of another program: .*\n$/,
    'new.db': /^seam-agent: sqlite:.* is in the newer format 99, .*: upgrade seam-agent\n$/,
  };
  for (const [name, message] of Object.entries(expected)) {
    const { stderr, exit } = await project.cli(['list', `sqlite:${name}`]);
    assert.match(stderr, message);
    assert.equal(exit, 2);
  }
  assert.deepEqual(contents(), before);
});

test('a file that was stored in format 1 still lists, replays and gives its rules', { skip }, async () => {
  const sample = fs.readFileSync(path.join(import.meta.dirname, 'sample/format-1.db'));
  const project = withSqlite(new Project({ 'store.db': sample }));
  const { json } = await project.json(['list', 'sqlite:store.db']);
  assert.deepEqual(
    json.map(({ method, outcome, app, host, name }) => [method, outcome, app, host, name]),
    [
      ['app.cjs::total', 'returned', 'shop', 'web-1', undefined],
      ['app.cjs::total', 'threw', 'shop', 'web-1', 'no such item'],
    ],
  );
  const replays = (await project.json(['replay', 'sqlite:store.db', '--all', '--as-recorded'])).json;
  assert.deepEqual(
    replays.map(({ status, value }) => [status, value]),
    [
      ['same', 900],
      ['same', undefined],
    ],
  );
  const [{ rules, maxHosts }] = (await project.json(['publish', 'sqlite:store.db'])).json;
  assert.deepEqual([rules, maxHosts], [[{ method: 'app.cjs::*' }], 2]);
});
