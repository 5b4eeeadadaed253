// Runs a subject's app for real, bare or recorded, and tells how its call or its last request ended.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';

const HOST = '127.0.0.1';
const TIMEOUT_MS = 60_000;
/** A request's recording may go on for half a second after its response. */
const RECORDING_ENDS_MS = 800;
const SERVICES = {
  PG_URL: `postgres://postgres@${HOST}:5432/test`,
  MYSQL_URL: `mysql://root@${HOST}:3306/test`,
  REDIS_URL: `redis://${HOST}:6379`,
};

async function listening(server) {
  await once(server.listen(0, HOST), 'listening');
  return server;
}

async function freePort() {
  const server = await listening(net.createServer());
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function accepts(port) {
  const socket = net.connect(port, HOST);
  return once(socket, 'connect')
    .then(() => true)
    .catch(() => false)
    .finally(() => socket.destroy());
}

function start(project, flags, env) {
  const options = { cwd: project.root, env: { ...SERVICES, ...process.env, ...env }, timeout: TIMEOUT_MS };
  const child = spawn(process.execPath, [...flags, project.app], options);
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { child, ended: ended.then(([stdout, stderr, [code]]) => ({ stdout, stderr, code })) };
}

/** Sends the requests in turn, as one browser would, and gives the last response. */
async function send(requests, port) {
  let cookies = [];
  let last;
  for (const { body, headers, ...request } of requests) {
    const cookie = cookies.length > 0 ? { cookie: cookies.join('; ') } : {};
    const options = { ...request, host: HOST, port, agent: false, headers: { ...cookie, ...headers } };
    const [response] = await once(http.request(options).end(body), 'response');
    cookies = response.headers['set-cookie']?.map((line) => line.split(';')[0]) ?? cookies;
    last = { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  return last;
}

async function runService(project, flags, env) {
  const port = await freePort();
  const { child, ended } = start(project, flags, { ...env, PORT: port });
  while (!(await accepts(port))) {
    if (child.exitCode !== null || child.signalCode) throw new Error(`the app did not start:\n${(await ended).stderr}`);
    await pause(25);
  }
  const response = await send(project.subject.requests, port).catch(() => undefined);
  if (!response) await ended;
  else if (flags.length > 0) await pause(RECORDING_ENDS_MS);
  child.kill();
  const output = await ended;
  if (!response && output.code === null) throw new Error(`the app did not answer:\n${output.stderr}`);
  const failure = response ? response.status >= 500 && `status ${response.status}` : `exit ${output.code}`;
  return { ...output, ...response, failure };
}

/** A library's app prints its result as a last line of JSON, or ends with an error. */
async function runLibrary(project, flags, env) {
  const output = await start(project, flags, env).ended;
  if (output.code === null) throw new Error(`the app did not end:\n${output.stderr}`);
  if (output.code !== 0) return { ...output, failure: `exit ${output.code}` };
  const line = output.stdout.trimEnd().split('\n').at(-1);
  return { ...output, failure: false, value: line === 'undefined' ? undefined : JSON.parse(line) };
}

export async function runApp(project, flags = []) {
  const { requests, upstream } = project.subject;
  const server = upstream && (await listening(http.createServer(upstream)));
  const env = server ? { UPSTREAM_URL: `http://${HOST}:${server.address().port}` } : {};
  try {
    return await project.withData(() => (requests ? runService : runLibrary)(project, flags, env));
  } finally {
    server?.close().closeAllConnections();
  }
}
