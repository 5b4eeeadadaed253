import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { openStore } from '../../dist/recording/store/open.js';
import { migrate } from '../../dist/recording/store/postgres/migrate.js';
import { MIGRATIONS } from '../../dist/recording/store/postgres/schema.js';
import { madeUp } from '../dump/made-up.mjs';
import { urlOf } from '../services/services.mjs';
import { checkout, Project } from '../support/project.mjs';
import { projectWithApp, RunningApp, recordedIn, until } from '../support/running-app.mjs';
import { ids, testDatabase } from './contract.mjs';
import { connect, dumpsIn, postgresStore, randomName, noPostgres as skip, sql } from './databases.mjs';

testDatabase({
  skip,
  make: (t) => ({ project: new Project(), ...postgresStore(t) }),
  age: ({ schema }, ms) => sql(`UPDATE ${schema}.agents SET seen_at = seen_at - interval '${ms} ms'`),
});

test('twenty connections create the tables at once, and a later format is migrated to or refused', {
  skip,
}, async (t) => {
  const { schema, url } = postgresStore(t);
  const stores = await Promise.all(Array.from({ length: 20 }, () => openStore(url)));
  await Promise.all(stores.map((store, i) => store.add([madeUp(i), madeUp(19 - i)])));
  await Promise.all(stores.map((store) => store.close()));

  const client = await connect();
  t.after(() => client.end());
  const query = async (text, values) => (await client.query({ text, values, rowMode: 'array' })).rows;
  const later = [...MIGRATIONS, (s) => `ALTER TABLE ${s}.recordings ADD COLUMN later text`];
  for (let times = 0; times < 2; times++) await migrate(query, schema, 'it', later);
  const store = await openStore(url);
  assert.equal((await store.list()).entries.length, 20);
  await store.close();
  await query(`UPDATE ${schema}.format SET usable_from = version`);
  await assert.rejects(openStore(url), new RegExp(`is in the newer format ${later.length}, .*upgrade seam-agent`));
});

test('a live list gets a row whose transaction commits after a later one, and a URL narrows it', {
  skip,
}, async (t) => {
  const { schema, url } = postgresStore(t);
  const [store, narrow] = [await openStore(url), await openStore(`${url}&app=shop&since=1h`)];
  const slow = await connect();
  t.after(() => Promise.all([store.close(), narrow.close()]));
  try {
    await slow.query('BEGIN');
    const insert = `INSERT INTO ${schema}.recordings (id, app, environment, started_at, summary) VALUES ($1, '', '', now(), $2)`;
    await slow.query(insert, ['id-0001', JSON.stringify(madeUp(1).summary)]);
    await narrow.add([madeUp(2), madeUp(3, { summary: { startedAt: Date.now() } })]);
    assert.deepEqual(ids((await store.list()).entries), [2, 3]);
    await slow.query('COMMIT');
  } finally {
    await slow.end();
  }
  assert.deepEqual(ids((await store.changes()).added), [1]);
  assert.deepEqual(ids((await narrow.list()).entries), [3]);
});

test('the documented roles: an agent ships and cannot read, and a reader cannot write', { skip }, async (t) => {
  const [database, agent, reader] = [randomName(), randomName(), randomName()];
  const as = (username, password) =>
    Object.assign(new URL(urlOf('PostgreSQL')), { pathname: database }, username && { username, password }).href;
  const [owner, agentUrl, readerUrl] = [as(), as(agent, 'change me'), as(reader, 'change me')];
  const docs = fs.readFileSync(path.join(checkout, 'docs/stores.md'), 'utf8');
  const statements = [...docs.matchAll(/```sql\n(.*?)```/gs)].flatMap(([, block]) =>
    block.replaceAll('shop_agent', agent).replaceAll('shop_reader', reader).trim().split('\n'),
  );
  const run = (start) => sql(statements.filter((line) => line.startsWith(start)).join(''), undefined, owner);
  await sql(`CREATE DATABASE ${database}`);
  t.after(async () => {
    await sql(`DROP DATABASE ${database} WITH (FORCE)`);
    await sql(`DROP ROLE IF EXISTS ${agent}, ${reader}`);
  });
  await run('CREATE ROLE');

  const store = agentUrl.replace('change%20me', ['$', '{PASSWORD}'].join(''));
  const project = projectWithApp({ 'seam.config.json': { store, app: 'shop', rules: [{ method: 'app.cjs::one' }] } });
  const app = new RunningApp(t, project, { PASSWORD: 'change me' });
  await app.run('call(one, 1)');
  await until(() =>
    /recordings wait in .* may not use or create the tables .*Run "seam-agent status URL"/.test(app.stderr),
  );
  const outside = new Project();
  assert.match((await outside.cli(['status', owner])).stdout, /^No agent reports to/);
  await run('GRANT');
  await until(() => dumpsIn(project).length === 0 && /shipping to .* again/.test(app.stderr));
  assert.deepEqual(await recordedIn(outside, readerUrl), ['one 1']);
  assert.equal((await project.json(['replay', readerUrl, '1'])).json.status, 'same');
  const status = await outside.json(['status', readerUrl]);
  assert.deepEqual(
    status.json.map(({ app, pid }) => [app, pid]),
    [['shop', app.child.pid]],
  );

  const refusal = await outside.cli(['list', agentUrl]);
  assert.match(refusal.stderr, /^seam-agent: the role of .* may not read recordings: permission denied/);
  assert.doesNotMatch(app.stderr + status.stdout + refusal.stderr, /change( |%20)me/);
  const tables = await sql(`SELECT tablename FROM pg_tables WHERE schemaname = 'seam'`, undefined, owner);
  assert.ok(tables.length > 5);
  for (const { tablename } of tables) {
    await assert.rejects(sql(`SELECT * FROM seam.${tablename}`, undefined, agentUrl), /permission denied/);
    await assert.rejects(sql(`DELETE FROM seam.${tablename}`, undefined, agentUrl), /permission denied/);
  }
  await assert.rejects(sql('SELECT seam.expire()', undefined, readerUrl), /permission denied/);
  assert.match((await outside.cli(['publish', readerUrl, '--clear', '--app', 'shop'])).stderr, /may not publish rules/);
});

test('agents follow the rules published for them, on so many hosts, and check them again', { skip }, async (t) => {
  const agents = [];
  t.after(() => Promise.all(agents.map(({ child, closed }) => child.kill('SIGKILL') && closed)));
  const { schema, url } = postgresStore(t);
  // The list at the end shows that agents also delete what is too old.
  const store = await openStore(`${url}&app=shop`);
  await store.add([madeUp(1, { summary: { startedAt: 0 } })]);
  await store.fleet.retain('*', 86_400_000);
  await store.close();
  const project = projectWithApp({
    'seam.config.json': { store: url, app: 'shop' },
    'rules.yaml': 'rules:\n  - method: app.cjs::two\n',
    'bad.json': { rules: [{ method: 'app.cjs::two', exception: '/(a+)+$/' }], redact: false, include: ['pg'] },
  });
  for (const [SEAM_HOST, SEAM_ENV] of [
    ['a', 'prod'],
    ['b', 'prod'],
    ['c', 'staging'],
  ]) {
    agents.push(new RunningApp(t, project, { SEAM_HOST, SEAM_ENV }));
  }
  const refusal = await project.cli(['publish', 'bad.json']);
  assert.equal(refusal.exit, 2);
  assert.match(
    refusal.stderr,
    /bad.json:1:\d+: redact cannot be published.*include cannot be published.*could stall the app/s,
  );
  const { stdout } = await project.cli(['publish', url, 'rules.yaml', '--env', 'prod', '--max-hosts', '1']);
  assert.match(stdout, /^Published 1 rule for shop in prod, on at most 1 host\./);

  await until(() => agents.slice(0, 2).every(({ stderr }) => /the published rules are/.test(stderr)));
  const [first, second] = /are followed/.test(agents[0].stderr) ? agents : [agents[1], agents[0]];
  assert.match(second.stderr, /are left to other hosts, as maxHosts is 1/);
  const callAll = (apps, n) => Promise.all(apps.map((app) => app.run(`call(two, process.env.SEAM_HOST + ${n})`)));
  await callAll(agents, 1);
  await until(async () =>
    /app.cjs::two +1 +1 +0 +working; published/.test((await project.cli(['status', url])).stdout),
  );
  assert.equal(await first.end(), 0);
  await until(() => /are followed/.test(second.stderr));
  await callAll([second, agents[2]], 2);

  const loosened = JSON.stringify([{ method: 'app.cjs::one', redact: false }]);
  await sql(`UPDATE ${schema}.rules SET rules = $1`, [loosened]);
  await until(() => /warning: the published rules are refused: unknown key redact/.test(second.stderr));
  await second.run('call(one, 3), call(two, 3)');
  assert.deepEqual(await recordedIn(project), [`two ${first.env.SEAM_HOST}1`, `two ${second.env.SEAM_HOST}2`]);
  assert.equal(agents[2].stderr, '');
  assert.match(
    (await project.cli(['publish', '--clear', '--env', 'prod'])).stdout,
    /^Withdrew the rules for shop in prod/,
  );
  assert.deepEqual((await project.json(['publish'])).json, []);
});

test("record counts what it ships, and pull --app reaches past the rule file's app", { skip }, async (t) => {
  const { url: store } = postgresStore(t);
  const project = new Project({
    'app.js': 'exports.next = (n) => n + 1; exports.next(1);',
    'seam.config.json': { store, app: 'billing', rules: [] },
  });
  assert.match((await project.cli(['record', '--', process.execPath, 'app.js'])).stderr, /recorded 1 call of 1/);
  project.write({ 'seam.config.json': { store, app: 'shop', rules: [] } });
  assert.equal((await project.json(['pull'])).json.recordings, 0);
  assert.equal((await project.json(['pull', '--app', 'billing'])).json.recordings, 1);
});
