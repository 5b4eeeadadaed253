// The store's URL, its password and its driver. None of this needs a database.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import net from 'node:net';
import path from 'node:path';
import { test } from 'node:test';
import { readCatalog } from '../../dist/recording/dump/catalog.js';
import { DumpWriter } from '../../dist/recording/dump/writer.js';
import { parseAddress } from '../../dist/recording/store/address.js';
import { madeUp } from '../dump/made-up.mjs';
import { emptyFolder } from '../support/checkout-copy.mjs';
import { checkout, Project } from '../support/project.mjs';
import { projectWithApp, RunningApp, recordedIn, until } from '../support/running-app.mjs';
import { dumpsIn } from './databases.mjs';

const rules = [{ method: 'app.cjs::one' }];
const variable = (name) => `\${${name}}`;
const APP = 'function one() {}\none();\nconsole.log("done");';

test('reads the usual spellings of a store', () => {
  const base = path.resolve('/base');
  for (const text of ['sqlite:a/b.db', 'sqlite://a/b.db', 'SQLite3:./a/b.db', `sqlite://${base}/a/b.db`]) {
    assert.equal(parseAddress(text, base).file, path.join(base, 'a/b.db'));
  }
  const { name, url, schema } = parseAddress('postgresql://u:p@ss@[::1]:5/d?password=x&schema=s&sslmode=disable', base);
  assert.deepEqual(
    [name, url, schema],
    ['postgres://u@[::1]:5/d?schema=s', 'postgres://u:p%40ss@[::1]:5/d?password=x&sslmode=disable', 's'],
  );
  assert.equal(parseAddress('postgres:///d?options=-c%20search_path%3Dmine', base).schema, 'mine');
  assert.throws(() => parseAddress('postgres://h/d?schema=a"b', base), /schema must be/);
});

test('a password reaches the server from the environment, and is shown nowhere', async (t) => {
  const PASSWORD = 'tr0ub4dor @/#%?&';
  const heard = [];
  // It asks for the password in clear, and then says nothing more, like a database that hangs.
  const server = net.createServer((socket) => {
    socket.on('error', () => {}).unref();
    socket.once('data', () => {
      socket.write(Buffer.from([82, 0, 0, 0, 8, 0, 0, 0, 3]));
      socket.once('data', (chunk) => heard.push({ socket, password: chunk.toString('utf8', 5, chunk.length - 1) }));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const at = `127.0.0.1:${server.address().port}/db`;
  const project = projectWithApp({
    'seam.config.json': { rules, store: `postgres://me:${variable('PASSWORD')}@${at}` },
  });
  const app = new RunningApp(t, project, { PASSWORD });
  await until(() => heard.length > 0);
  assert.equal(heard[0].password, PASSWORD);
  await app.run('call(one, 1)');
  assert.equal(await app.end(), 0);
  // The courier is still waiting for its answer.
  await until(() => heard.length > 1);
  server.removeAllListeners('connection').on('connection', (socket) => socket.destroy());
  for (const { socket } of heard) socket.destroy();
  assert.deepEqual(await recordedIn(project, '.seam'), ['one 1']);

  const uses = [
    ['list'],
    ['status'],
    ['list', `postgres://me:tr0ub4dor@${at}`, '--json'],
    ['show', `postgres://me:tr0ub4dor/x@${at}`, '1'],
    ['list', `postgres://${at}?password=tr0ub4dor`],
    ['list', 'one', `postgres://me:x tr0ub4dor@${at}`],
    ['list', `mysql://me:tr0ub4dor@${at}`],
  ];
  for (const { stdout, stderr } of await Promise.all(uses.map((args) => project.cli(args, { env: app.env })))) {
    assert.match(stderr, /^seam-agent: .*(postgres:|sqlite:)/);
    assert.doesNotMatch(stdout + stderr, /tr0ub4dor|\n +at /);
  }
  assert.doesNotMatch(app.stderr + dumpsIn(project).map((name) => project.read(`.seam/${name}`)), /tr0ub4dor/);
});

test('a bad store is a mistake in the rule file, and a variable that is not set only delays shipping', async () => {
  const project = new Project({ 'app.cjs': APP, 'seam.config.json': { rules, store: 'mysql://me:hunter2@host/db' } });
  assert.match((await project.cli(['check'])).stderr, /json:1:\d+: a store is "sqlite:path" or "postgres:[^ ]*"\n$/);
  project.write({ 'seam.config.json': { rules, store: variable('STORE') } });
  const { stdout, stderr } = await project.record(['app.cjs']);
  assert.equal(stdout, 'done\n');
  assert.match(
    stderr,
    /warning: recordings wait in .*: the store needs the environment variable STORE, which is not set/,
  );
  assert.match((await project.cli(['check'])).stderr, /would not be shipped from here: .* variable STORE/);
  assert.equal(dumpsIn(project).length, 1);
});

test('a missing driver is named with its install command, and the app runs', async () => {
  const cwd = emptyFolder('project');
  const installed = path.join(cwd, 'node_modules/seam-agent');
  for (const name of ['dist', 'package.json'])
    fs.cpSync(path.join(checkout, name), path.join(installed, name), { recursive: true });
  for (const name of fs.readdirSync(path.join(checkout, 'node_modules'))) {
    if (/^(\.|pg$|better-sqlite3$)/.test(name)) continue;
    fs.symlinkSync(path.join(checkout, 'node_modules', name), path.join(cwd, 'node_modules', name), 'junction');
  }
  const project = Object.assign(new Project(), { root: cwd });
  async function expectFor(store, message) {
    project.write({ 'app.cjs': APP, 'seam.config.json': { rules, store } });
    const [app, command] = [
      await project.record(['app.cjs']),
      await project.node([`${installed}/dist/cli/main.js`, 'list']),
    ];
    assert.deepEqual([app.stdout, app.exit, command.exit], ['done\n', 0, 2]);
    for (const { stderr } of [app, command]) assert.match(stderr, message);
  }
  await expectFor('postgres://127.0.0.1/none', /needs the package pg: run "npm install pg"/);
  if (isBuiltin('node:sqlite')) return;
  await expectFor('sqlite:store.db', /needs a driver on Node .*: run "npm install better-sqlite3/);
  if (!process.version.startsWith('v20.')) return;
  project.write({ 'node_modules/better-sqlite3/package.json': { version: '13.0.0' } });
  await expectFor('sqlite:store.db', /13.0.0 does not run on Node 20: run "npm install better-sqlite3@12"/);
});

test('a write that meets the sealing of its dump is made again', (t) => {
  const folder = new Project().path('dumps');
  const writer = new DumpWriter(folder, undefined, undefined, '.for-a-b');
  const first = writer.write([madeUp(1)]);
  const { writeSync } = fs;
  const sealing = t.mock.method(fs, 'writeSync');
  sealing.mock.mockImplementationOnce((...args) => {
    fs.rmSync(first);
    return writeSync(...args);
  });
  writer.write([madeUp(2)]);
  assert.deepEqual(
    readCatalog(folder).entries.map(({ summary }) => summary.id),
    ['id-0002'],
  );
});

test('an app with no store loads nothing of one', async () => {
  const probe = `function one() {}\none();\nsetTimeout(() => console.log(Object.getOwnPropertyNames(require.cache).filter((file) => /dist.(agent|recording).store/.test(file))), 450);`;
  const project = new Project({ 'app.cjs': probe, 'seam.config.json': { rules } });
  assert.equal((await project.record(['app.cjs'])).stdout, '[]\n');
});
