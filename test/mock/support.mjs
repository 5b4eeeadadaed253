// The mock server as a process, back ends for it, and a client that changes nothing of what it is given.
import { spawn } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import forge from 'node-forge';
import { WebSocket } from 'ws';
import { bin, cleanEnv } from '../support/project.mjs';
import { until } from '../support/running-app.mjs';

const stops = [];

/** Give it to `after`. */
export async function stopAll() {
  await Promise.all(stops.splice(0).map((stop) => stop()));
}

export async function runMock(project, args = [], env = {}) {
  const options = { cwd: project.root, env: { ...cleanEnv, ...env } };
  const child = spawn(process.execPath, [bin, 'mock', '--port', '0', ...args], options);
  const closed = once(child, 'close');
  const mock = {
    stderr: '',
    lines: [],
    ask: (path, more) => ask(mock.url, path, more),
    async stop() {
      child.kill('SIGTERM');
      return (await closed)[0];
    },
    /** Writes files, and gives what the server logs once that matches. */
    async saved(files, expected = /reloaded/) {
      const { length } = mock.stderr;
      project.write(files);
      await until(() => expected.test(mock.stderr.slice(length)));
      return mock.stderr.slice(length);
    },
  };
  stops.push(mock.stop);
  child.stderr.on('data', (chunk) => {
    mock.stderr += chunk;
  });
  const lines = createInterface(child.stdout).on('line', (line) => mock.lines.push(line));
  const [line] = await Promise.race([once(lines, 'line'), closed]);
  mock.url = /https?:[^\s"]+/.exec(line)?.[0];
  if (!mock.url) throw new Error(`the mock server did not start:\n${mock.stderr}`);
  return mock;
}

/** Gives the response once it begins. */
export async function begin(url, path, { json, body = JSON.stringify(json), headers, ...options } = {}) {
  const all = { ...(json !== undefined && { 'content-type': 'application/json' }), ...headers };
  const settings = { path, method: body === undefined ? 'GET' : 'POST', headers: all, agent: false, ...options };
  const request = (url.startsWith('https') ? https : http).request(url, settings);
  // Several chunks make a body without a length.
  for (const chunk of Array.isArray(body) ? body : []) request.write(chunk);
  const [response] = await once(request.end(Array.isArray(body) ? undefined : body), 'response');
  request.on('error', () => {});
  return response;
}

export async function ask(url, path, options) {
  const response = await begin(url, path, options);
  const { statusCode: status, headers } = response;
  const bytes = await buffer(response);
  const text = bytes.toString();
  const isJson = /json/.test(headers['content-type']) && !headers['content-encoding'] && text;
  return { status, headers, bytes, text, json: isJson ? JSON.parse(text) : undefined, source: headers['x-seam-mock'] };
}

/** Listens on loopback. */
export async function serve(listener, keyPair) {
  const server = keyPair ? https.createServer(keyPair, listener) : http.createServer(listener);
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const stop = () => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  };
  stops.push(stop);
  return { server, port, stop, url: `${keyPair ? 'https' : 'http'}://127.0.0.1:${port}` };
}

/** A back end that keeps what it is `asked`, and answers with its method and URL unless `answer` gives true. */
export async function backEnd(answer = () => false, keyPair = undefined) {
  const asked = [];
  const listener = async (req, res) => {
    const request = { method: req.method, url: req.url, headers: req.headers, body: await buffer(req) };
    asked.push(request);
    if (!answer(request, res)) sendJson(res, { method: req.method, url: req.url });
  };
  return { ...(await serve(listener, keyPair)), asked };
}

/** A back end that hangs up. A port that is merely closed could be given to another test. */
export function kill(back) {
  back.server.removeAllListeners('request').removeAllListeners('upgrade');
  back.server.on('request', (req) => req.socket.destroy());
  return back;
}

export function sendJson(res, body, status = 200, headers = {}) {
  return res.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
}

export async function multipart(fields) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  const response = new Response(form);
  return {
    body: Buffer.from(await response.arrayBuffer()),
    headers: { 'content-type': response.headers.get('content-type') },
  };
}

/** `next()` gives the next message as text. */
export async function openSocket(url, options) {
  const socket = new WebSocket(url.replace(/^http/, 'ws'), options);
  const messages = [];
  socket.on('message', (data) => messages.push(String(data)));
  await once(socket, 'open');
  stops.push(() => socket.terminate());
  return Object.assign(socket, { next: () => until(() => messages.length > 0).then(() => messages.shift()) });
}

/** A self-signed certificate for 127.0.0.1 and a name. */
export function selfSigned(name) {
  const pem = (type) => ({ type, format: 'pem' });
  const keys = generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: pem('spki'),
    privateKeyEncoding: pem('pkcs8'),
  });
  const certificate = forge.pki.createCertificate();
  certificate.publicKey = forge.pki.publicKeyFromPem(keys.publicKey);
  certificate.serialNumber = '01';
  certificate.validity = { notBefore: new Date(Date.now() - 864e5), notAfter: new Date(Date.now() + 864e5) };
  certificate.setSubject([{ name: 'commonName', value: name }]);
  certificate.setIssuer([{ name: 'commonName', value: name }]);
  certificate.setExtensions([
    {
      name: 'subjectAltName',
      altNames: [
        { type: 2, value: name },
        { type: 7, ip: '127.0.0.1' },
      ],
    },
  ]);
  certificate.sign(forge.pki.privateKeyFromPem(keys.privateKey), forge.md.sha256.create());
  return { cert: forge.pki.certificateToPem(certificate), key: keys.privateKey };
}

/** Sends requests through the recording proxy, and stops it. Each is the arguments of `mock.ask`. */
export async function recordThrough(project, back, requests) {
  const mock = await runMock(project, ['--proxy', back.url, '--record']);
  for (const request of requests) await mock.ask(...[request].flat());
  await mock.stop();
}

/** Text that leaves a trace if it is evaluated as a template's placeholder. */
export const TRAP = '@integer(globalThis.evaluated=1,1)';
export const TRAP_ROUTE = `'GET /evaluated': () => ({ evaluated: 'evaluated' in globalThis })`;
