// Requests per second of one templated route, in seam-agent's mock server and in mockm.
import { once } from 'node:events';
import http from 'node:http';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { App, benchFolder } from '../harness/app.mjs';
import { CONNECTIONS } from '../harness/load.mjs';
import { hasOnlyLoopback } from '../harness/network.mjs';
import { progress, ratio, TARGET_COLUMNS, targetCells, whole } from '../harness/report.mjs';
import { interleave, medianOf, problemsOf, ratioOf } from '../harness/rounds.mjs';

const TEMPLATE = `{ 'list|10': [{ 'id|+1': 1, name: '@name', email: '@email', 'age|18-65': 1, code: /[A-Z]{2}\\d{4}/ }] }`;
const MOST_REQUESTS = 10_000_000;
const MOST_POLLS = 1200;

/** Its update check is in the launcher, which this leaves out. Its other defaults that lead outside are replaced. */
const mockm = (title, disableRecord) => ({
  title,
  files: ([port, testPort, replayPort], upstream) => ({
    'mm.config.js': `module.exports = (util) => {
      const template = ${TEMPLATE};
      return { ...${JSON.stringify({ port, testPort, replayPort, disableRecord, proxy: upstream, openApi: upstream })},
        backOpenApi: false, dataDir: './data/',
        api: { 'get /users': (req, res) => res.json(util.libObj.mockjs.mock(template)) } };
    };`,
  }),
  args(app) {
    const flags = JSON.stringify({ '--config': app.path('mm.config.js'), '--no-update': true });
    const asLaunched = [`_base64=${Buffer.from(flags).toString('base64')}`, `_share=${app.path('share.json')}`];
    return [path.join(benchFolder, 'node_modules/mockm/server.js'), ...asLaunched];
  },
});

const SERVERS = {
  seam: {
    title: 'seam-agent mock',
    files: ([port], proxy) => ({
      'seam.mock.js': `module.exports = { ...${JSON.stringify({ port, proxy })}, routes: { 'GET /users': { body: ${TEMPLATE} } } };`,
    }),
    args: (app) => [app.path('node_modules/seam-agent/dist/cli/main.js'), 'mock'],
  },
  mockm: mockm('mockm', false),
  quiet: mockm('mockm, keeping no history', true),
};

async function listening() {
  const server = http.createServer((_, res) => res.end('{}'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

async function freePorts(amount) {
  const servers = await Promise.all(Array.from({ length: amount }, listening));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function untilServing(url, { child, ended }) {
  for (let poll = 0; poll < MOST_POLLS && child.exitCode === null; poll++) {
    if (
      await fetch(url).then(
        (response) => response.text(),
        () => false,
      )
    )
      return;
    await setTimeout(50);
  }
  child.kill('SIGKILL');
  throw new Error(`The server did not start:\n${(await ended).stderr}`);
}

function isFilledIn(body) {
  return String(body).match(/"name":\s*"[A-Z]\w+ \w+",\s*"email":\s*"\S+?@/g)?.length === 10;
}

async function applyLoad(url, duration) {
  const { default: autocannon } = await import('autocannon');
  const settings = { connections: CONNECTIONS, maxOverallRequests: MOST_REQUESTS, bailout: 100, sampleInt: 50 };
  return autocannon({ url, duration, verifyBody: isFilledIn, ...settings });
}

async function measureServer(options, { files, args }, upstream, { warmUp, duration }) {
  const ports = await freePorts(3);
  const app = new App(options, files(ports, upstream));
  try {
    const url = `http://127.0.0.1:${ports[0]}/users`;
    await untilServing(url, app.start(args(app), { stdout: 'ignore' }));
    if (warmUp > 0) await applyLoad(url, warmUp);
    const result = await applyLoad(url, duration);
    const wrong = result.errors + Math.max(result.non2xx, result.mismatches);
    const problems = wrong > 0 ? [`${wrong} requests failed or got a wrong answer`] : [];
    return { perSecond: (1000 * result['2xx']) / (result.finish - result.start), problems };
  } finally {
    app.remove();
  }
}

export async function measure(options) {
  const { rounds = 5, warmUp = 2, duration = 2 } = options;
  const title = 'Mock server';
  // mockm binds to every address.
  if (!hasOnlyLoopback()) return { title, settings: 'Skipped: it needs a network namespace.', problems: [] };
  const upstream = await listening();
  const samples = await interleave(Object.keys(SERVERS), rounds, (name, round) => {
    progress(`mock, round ${round + 1} of ${rounds}: ${name}`);
    return measureServer(options, SERVERS[name], `http://127.0.0.1:${upstream.address().port}/`, { warmUp, duration });
  }).finally(() => upstream.close());
  const problems = problemsOf(samples);
  const rows = Object.entries(SERVERS).map(([name, server]) => {
    const lead = ratioOf(samples.seam, samples[name], 'perSecond');
    const target = name === 'mockm' ? targetCells(lead.median, { must: 2 }, problems.length === 0) : [];
    return [server.title, whole(medianOf(samples[name], 'perSecond')), name === 'seam' ? '' : ratio(lead), ...target];
  });
  return {
    title,
    settings: `A template of ten users. Rounds: ${rounds}, each of ${warmUp} s of warm-up and ${duration} s of load on ${CONNECTIONS} connections.`,
    columns: ['', 'requests/s', 'seam-agent to it', ...TARGET_COLUMNS],
    rows,
    problems,
    samples,
  };
}
