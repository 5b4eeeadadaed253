// Shipping to PostgreSQL, and listing a large store. It works in a schema of its own, and drops it.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import pg from 'pg';
import { AGENT, CLI, ruleFiles } from '../harness/agent.mjs';
import { callingApp, callsTo, dumpBytes, runWithPeak } from '../harness/calls.mjs';
import { megabytes, progress, whole } from '../harness/report.mjs';
import { interleave, medianOf, problemsOf } from '../harness/rounds.mjs';

const SERVER = process.env.PG_URL || 'postgres://postgres@127.0.0.1:5432/test';
const SENDERS = 4;

/** The variable is not set while it records, so its dumps wait. */
async function senderWith(options, calls) {
  const app = await callingApp(options, { ...ruleFiles.disk, store: `\${STORE}` });
  await app.run([...AGENT, ...callsTo([calls])]);
  fs.cpSync(app.path('.seam'), app.path('waiting'), { recursive: true });
  return app;
}

async function ship({ client, schema, url }, apps, calls) {
  await client.query(`TRUNCATE ${schema}.recordings, ${schema}.bodies, ${schema}.sources`);
  for (const app of apps) fs.cpSync(app.path('waiting'), app.path('.seam'), { recursive: true });
  const bytes = apps.reduce((sum, app) => sum + dumpBytes(app), 0);
  const start = performance.now();
  await Promise.all(apps.map((app) => app.run([CLI, 'push'], { env: { STORE: url } })));
  const ms = performance.now() - start;
  const [{ count }] = (await client.query(`SELECT count(*)::int FROM ${schema}.bodies`)).rows;
  const expected = calls * apps.length;
  return { ms, count, bytes, problems: count === expected ? [] : [`stored ${count} recordings of ${expected}`] };
}

/** Copies the rows that a list reads, each a day older than the last. It reads no body, so they get none. */
async function multiply({ client, schema }, total) {
  await client.query(
    `INSERT INTO ${schema}.recordings (id, app, environment, started_at, summary)
     SELECT id || '-' || n, app, environment, started_at - n * interval '1 day',
       replace(replace(summary, id, id || '-' || n), '"startedAt":' || ms, '"startedAt":' || (ms::bigint - n * 86400000::bigint))
     FROM (SELECT *, split_part(summary::json ->> 'startedAt', '.', 1) AS ms FROM ${schema}.recordings OFFSET 0) original,
       generate_series(1, $1::int / (SELECT count(*)::int FROM ${schema}.recordings) - 1) n`,
    [total],
  );
  await client.query(`VACUUM ANALYZE ${schema}.recordings`);
}

async function timeChanges({ agent }, url) {
  const { openStore } = await import(pathToFileURL(path.join(agent, 'dist/recording/store/open.js')));
  const store = await openStore(url);
  const { entries } = await store.list();
  await store.changes();
  await store.annotate(new Map([[entries[0].summary.id, { name: 'changed' }]]));
  const start = performance.now();
  const { noted } = await store.changes();
  const ms = performance.now() - start;
  await store.close();
  return { ms, count: entries.length, problems: noted.length === 1 ? [] : ['the change was not seen'] };
}

async function measureIn(place, options) {
  const { rounds = 3 } = options;
  const { url } = place;
  const calls = Math.ceil(options.recordings / 10 / SENDERS) * 2;
  const [recent, total] = [calls * SENDERS, calls * SENDERS * 50];
  const apps = [];
  progress('store: recording');
  for (let i = 0; i < SENDERS; i++) apps.push(await senderWith(options, calls));
  await apps[0].run([CLI, 'status', url]);
  progress('store: shipping');
  const senders = { '`push`, 1 process': apps.slice(0, 1), [`\`push\`, ${SENDERS} processes`]: apps };
  const shipping = await interleave(Object.keys(senders), rounds, (name) => ship(place, senders[name], calls));

  progress(`store: ${whole(total)} recordings`);
  await ship(place, apps, calls);
  await multiply(place, total);
  const commands = {
    '`list`': [total, 'list', url],
    '`list --json`': [total, 'list', url, '--json'],
    '`list` with `since`': [recent, 'list', `${url}&since=12h`],
  };
  const listing = await interleave(Object.keys(commands), rounds, async (name) => {
    const [count, ...args] = commands[name];
    const { ms, peakBytes, stdout } = await runWithPeak(apps[0], [CLI, ...args]);
    const found = stdout.split('::OrderService.checkout').length - 1;
    return { ms, peakBytes, count, problems: found === count ? [] : [`listed ${found} recordings of ${count}`] };
  });
  const samples = { ...shipping, ...listing, 'a live list, after one change': [await timeChanges(options, url)] };
  for (const app of apps) app.remove();

  const [{ bytes, count }] = Object.values(shipping)[0];
  const [{ server_version: version }] = (await place.client.query('SHOW server_version')).rows;
  return {
    title: 'A PostgreSQL store',
    settings: `PostgreSQL ${version.split(' ')[0]}. A recording has ${whole(bytes / count)} bytes, and lists are of a store of ${whole(total)}. Times include the command's start. Rounds: ${rounds}.`,
    columns: ['task', 'recordings', 'ms', 'recordings a second', 'peak MB'],
    rows: Object.entries(samples).map(([name, own]) => [
      name,
      whole(own[0].count),
      whole(medianOf(own, 'ms')),
      name in shipping ? whole((own[0].count / medianOf(own, 'ms')) * 1000) : '',
      name in listing ? megabytes(medianOf(own, 'peakBytes')) : '',
    ]),
    problems: problemsOf(samples),
    samples,
  };
}

export async function measure(options) {
  const schema = `seam_bench_${randomBytes(6).toString('hex')}`;
  const url = new URL(SERVER);
  url.searchParams.set('schema', schema);
  const client = new pg.Client(SERVER);
  await client.connect();
  try {
    return await measureIn({ client, schema, url: url.href }, options);
  } finally {
    await client.query(`DROP SCHEMA IF EXISTS ${schema} CASCADE`);
    await client.end();
  }
}
