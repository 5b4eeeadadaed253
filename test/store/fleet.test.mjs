import assert from 'node:assert/strict';
import { once } from 'node:events';
import net from 'node:net';
import { test } from 'node:test';
import { urlOf } from '../services/services.mjs';
import { Project } from '../support/project.mjs';
import { projectWithApp, RunningApp, until } from '../support/running-app.mjs';
import { dumpsIn, inSchema, postgresStore, noPostgres as skip, sql } from './databases.mjs';

const AGENTS = 20;
const CALLS = 25;

/** A relay that is `up`, `down`, or `deaf`: the database then gets each batch, and its sender no answer. */
async function relayTo(t, url) {
  const { hostname, port } = new URL(url);
  const sockets = new Set();
  const relay = {
    state: 'up',
    cut() {
      relay.state = 'down';
      for (const socket of sockets) socket.destroy();
    },
  };
  const server = net.createServer((client) => {
    if (relay.state === 'down') return client.destroy();
    const database = net.connect(Number(port || 5432), hostname);
    let isMuted = false;
    client.on('data', (chunk) => {
      isMuted ||= relay.state === 'deaf' && chunk.includes('add_recordings');
      database.write(chunk);
    });
    database.on('data', (chunk) => isMuted || client.write(chunk));
    for (const [from, to] of [
      [client, database],
      [database, client],
    ]) {
      sockets.add(from.setNoDelay());
      from.on('error', () => {}).on('close', () => to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close() && relay.cut());
  return Object.assign(relay, {
    url: Object.assign(new URL(url), { host: `127.0.0.1:${server.address().port}` }).href,
  });
}

test('20 agents lose nothing and store nothing twice, through an outage and though some are killed', {
  skip,
}, async (t) => {
  const relay = await relayTo(t, urlOf('PostgreSQL'));
  const { schema, url } = postgresStore(t);
  const config = { store: inSchema(schema, relay.url), app: 'shop', rules: [{ method: 'app.cjs::one', history: 1e6 }] };
  // Two processes share each host's folder.
  const hosts = Array.from({ length: AGENTS / 2 }, () => projectWithApp({ 'seam.config.json': config }));
  const start = (i) => new RunningApp(t, hosts[i >> 1], { SEAM_HOST: `host-${i >> 1}` });
  const agents = Array.from({ length: AGENTS }, (_, i) => start(i));
  const expected = [];
  async function callAll(phase) {
    await Promise.all(
      agents.map(async (agent, i) => {
        const names = Array.from({ length: CALLS }, (_, n) => `${phase} ${i} ${n}`);
        expected.push(...names);
        // Timers fire in order, so the agent's has written them by the time that this one answers.
        await agent.run(`call(one, ...${JSON.stringify(names)}), new Promise((done) => setTimeout(done, 50))`);
      }),
    );
  }
  const stored = () =>
    sql(`SELECT count(*)::int FROM ${schema}.recordings`).then(
      ([{ count }]) => count,
      () => 0,
    );
  const isAllShipped = () => hosts.every((host) => dumpsIn(host).length === 0);

  await callAll('up');
  await until(isAllShipped);
  assert.equal(await stored(), expected.length);
  await until(async () => (await sql(`SELECT FROM ${schema}.agents`)).length === AGENTS);

  relay.state = 'deaf';
  await callAll('deaf');
  await until(async () => (await stored()) > AGENTS * CALLS);
  relay.cut();
  await callAll('down');
  await until(() => agents.every(({ stderr }) => /warning: recordings wait in/.test(stderr)));
  assert.ok((await stored()) <= 2 * AGENTS * CALLS);

  // Hosts 0 to 3 keep one agent. Host 4 keeps none, and is restarted. Host 5 has only a command left.
  const killed = [0, 2, 4, 6, 8, 9, 10, 11];
  for (const i of killed) agents[i].child.kill('SIGKILL');
  await Promise.all(killed.map((i) => agents[i].closed));
  assert.equal(await agents[12].end(), 0);
  assert.match((await hosts[5].cli(['list'])).stderr, /cannot connect to .*\nRecordings that wait for it are in /);
  relay.state = 'up';
  start(8);
  await hosts[5].cli(['push']);
  await until(isAllShipped);

  const outside = new Project();
  const { json } = await outside.json(['list', url]);
  assert.deepEqual(json.map(({ error }) => error.message).sort(), expected.sort());
  assert.equal(new Set(json.map(({ host }) => host)).size, hosts.length);
  assert.deepEqual(await sql(`SELECT count(*)::int FROM ${schema}.bodies`), [{ count: expected.length }]);
  const last = json.find(({ error }) => error.message === 'down 10 0');
  assert.equal((await hosts[0].json(['replay', url, last.id])).json.status, 'same');
  await sql(`UPDATE ${schema}.agents SET seen_at = now() - interval '1 minute' WHERE host = 'host-5'`);
  const silent = (await outside.json(['status', url])).json.filter(({ host }) => host === 'host-5');
  assert.deepEqual(
    silent.map(({ state }) => state),
    ['unresponsive', 'unresponsive'],
  );
});
