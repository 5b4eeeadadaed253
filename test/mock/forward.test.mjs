import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { after, before, describe, it } from 'node:test';
import tls from 'node:tls';
import { clientTest, mayReach } from '../../dist/mock/proxy/addresses.js';
import { Project } from '../support/project.mjs';
import { ask, backEnd, openSocket, runMock, selfSigned, stopAll } from './support.mjs';

async function connect(mock, path) {
  const [{ statusCode }, socket] = await once(http.request(mock.url, { method: 'CONNECT', path }).end(), 'connect');
  if (statusCode === 200) return socket;
  socket.destroy();
  throw new Error(`CONNECT got ${statusCode}`);
}

describe('the forward proxy', () => {
  const keyPair = selfSigned('real.test');
  const hosts = Object.fromEntries(['api', 'real'].map((name) => [`${name}.test`, '127.0.0.1']));
  const routes = { '/a': 'mocked', 'WS /live': { body: 'hello' } };
  const project = new Project({ 'seam.mock.json': { routes, hosts, insecure: true } });
  let mock;
  let secure;
  let plain;
  let ca;

  async function through(name, trusted) {
    const socket = tls.connect({ socket: await connect(mock, `${name}:${secure.port}`), host: name, ca: trusted });
    await once(socket, 'secureConnect');
    return { agent: undefined, createConnection: () => socket };
  }

  before(async () => {
    [secure, plain] = await Promise.all([backEnd(undefined, keyPair), backEnd()]);
    mock = await runMock(project, ['--forward-host', 'api.test', '--record']);
    ca = (await mock.ask('/__seam/ca.pem')).text;
  });
  after(stopAll);

  it('opens HTTPS for a listed host, with an authority whose key stays private', async () => {
    assert.equal((await ask('http://api.test', '/a', await through('api.test', ca))).text, 'mocked');
    assert.equal((await ask('http://api.test', '/b', await through('api.test', ca))).json.url, '/b');
    assert.equal(await (await openSocket('http://api.test/live', await through('api.test', ca))).next(), 'hello');
    assert.deepEqual([ca, ca.includes('PRIVATE')], [project.read('.seam/.mock-ca/ca.pem').replaceAll('\r', ''), false]);
    if (process.platform !== 'win32') assert.equal(fs.statSync(project.path('.seam/.mock-ca/ca.key')).mode & 0o77, 0);
  });

  it("tunnels any other host untouched, to that host's own certificate", async () => {
    assert.equal((await ask('http://real.test', '/a', await through('real.test', keyPair.cert))).json.url, '/a');
    await assert.rejects(through('real.test', ca), /self.signed/);
  });

  it('mocks plain HTTP for a listed host, also in a tunnel, and passes the rest on', async () => {
    assert.equal((await mock.ask(`http://api.test:${plain.port}/a`)).text, 'mocked');
    const socket = await connect(mock, `api.test:${plain.port}`);
    assert.equal(await (await openSocket('http://api.test/live', { createConnection: () => socket })).next(), 'hello');
    const { json, source } = await mock.ask(`http://real.test:${plain.port}/a`, {
      headers: { 'proxy-connection': 'keep-alive' },
    });
    assert.deepEqual([json.url, source, plain.asked.at(-1).headers['proxy-connection']], ['/a', undefined, undefined]);
    await assert.rejects(connect(mock, 'nonsense'), /400/);
  });

  it('records the listed hosts alone, and keeps its authority for the next run', async () => {
    await mock.stop();
    const { entries } = (await project.json(['export'])).json.log;
    assert.deepEqual(
      entries.map(({ request }) => request.url),
      [`https://api.test:${secure.port}/b`],
    );
    mock = await runMock(project, ['--forward-host', '*.test']);
    assert.match((await ask('http://api.test', '/b', await through('api.test', ca))).source, /^recording/);
  });

  it('relays nothing unless it is turned on, and only for its clients', async () => {
    const { length } = plain.asked;
    const closed = new Project({ 'seam.mock.json': { forward: { clients: ['10.0.0.0/8'] } } });
    for (const [each, status] of [
      [new Project(), 404],
      [closed, 403],
    ]) {
      const server = await runMock(each);
      await assert.rejects(connect(server, `127.0.0.1:${plain.port}`), /403/);
      assert.equal((await server.ask(`${plain.url}/a`)).status, status);
    }
    assert.equal(plain.asked.length, length);
  });

  // These judge addresses as text, and connect to nothing.
  it("takes clients of private networks, and keeps them from this machine's own services", () => {
    assert.deepEqual(['::ffff:192.168.1.5', '::1', '203.0.113.9'].map(clientTest()), [true, true, false]);
    for (const address of ['127.0.0.1', '::1', '::ffff:127.0.0.1', '0.0.0.0', 'fe80::1'])
      assert.equal(mayReach('192.168.1.5', address), false, address);
    assert.deepEqual([mayReach('192.168.1.5', '203.0.113.9'), mayReach('::ffff:127.0.0.1', '127.0.0.1')], [true, true]);
  });
});
