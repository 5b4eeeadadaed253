import assert from 'node:assert/strict';
import { once } from 'node:events';
import { after, before, describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { WebSocketServer } from 'ws';
import { Project } from '../support/project.mjs';
import { backEnd, begin, kill, openSocket, runMock, selfSigned, stopAll } from './support.mjs';

const BINARY = Buffer.from(Array.from({ length: 300_000 }, (_, i) => (i * 7919) % 256));
const ZIPPED = gzipSync('é'.repeat(1000));

function echoSockets({ server }) {
  new WebSocketServer({ server }).on('connection', (socket, req) =>
    socket.on('message', (text) => socket.send(`${req.url} ${text}`)),
  );
}

describe('the proxy', () => {
  const keyPair = selfSigned('api.test');
  const project = new Project({ 'cert.pem': keyPair.cert });
  let plain;
  let secure;
  let mock;
  let stream;

  function answer({ url, body }, res) {
    if (url === '/binary') return res.end(body);
    if (url === '/zipped') return res.writeHead(200, { 'content-encoding': 'gzip' }).end(ZIPPED);
    if (url === '/stream') {
      stream = res;
      return res.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: 1\n\n') || true;
    }
    const headers = {
      location: `${plain.url}/home?a=1`,
      'set-cookie': ['a=1; Domain=api.test; Path=/', 'b=2'],
      'access-control-allow-origin': '*',
    };
    return url === '/moved' ? res.writeHead(302, headers).end() : url.endsWith('/silent');
  }

  before(async () => {
    [plain, secure] = await Promise.all([backEnd(answer), backEnd(answer, keyPair)]);
    [plain, secure].forEach(echoSockets);
    const proxy = {
      '/': plain.url,
      '/secure': { target: `https://api.test:${secure.port}/base`, strip: true, headers: { 'X-Key': 'k' } },
      '/named': { target: plain.url, host: 'shop.test' },
      '/dead': kill(await backEnd()).url,
    };
    project.write({
      'seam.mock.json': { proxy, hosts: { 'api.test': '127.0.0.1' }, bodyLimit: 1000, routes: { '/ruled': 'rule' } },
    });
    mock = await runMock(project, ['--record'], { NODE_EXTRA_CA_CERTS: project.path('cert.pem') });
  });
  after(stopAll);

  it('takes what no rule answers, by the longest prefix, with its host overrides', async () => {
    assert.equal((await mock.ask('/ruled')).text, 'rule');
    const { json, source } = await mock.ask('/securely//a%2Fb?q=%20');
    assert.deepEqual([json.url, source], ['/securely//a%2Fb?q=%20', `proxy; upstream="${plain.url}"`]);
    assert.equal(plain.asked.at(-1).headers.host, `127.0.0.1:${plain.port}`);
    assert.equal((await mock.ask('/secure/a?b')).json.url, '/base/a?b');
    assert.deepEqual(
      [secure.asked[0].headers.host, secure.asked[0].headers['x-key']],
      [`api.test:${secure.port}`, 'k'],
    );
    await mock.ask('/named');
    assert.equal(plain.asked.at(-1).headers.host, 'shop.test');
  });

  it('passes binary, chunked and compressed bodies intact, whatever the limit', async () => {
    assert.deepEqual((await mock.ask('/binary', { body: BINARY })).bytes, BINARY);
    const chunked = { method: 'DELETE', headers: { 'transfer-encoding': 'chunked' }, body: [BINARY, BINARY] };
    assert.deepEqual((await mock.ask('/binary', chunked)).bytes, Buffer.concat([BINARY, BINARY]));
    assert.deepEqual((await mock.ask('/binary', chunked)).bytes, Buffer.concat([BINARY, BINARY]));
    const zipped = await mock.ask('/zipped');
    assert.deepEqual([zipped.headers['content-encoding'], zipped.bytes], ['gzip', ZIPPED]);
  });

  it('passes a stream on as it comes, and ends it on either side', async () => {
    const response = await begin(mock.url, '/stream');
    assert.equal(String((await once(response, 'data'))[0]), 'data: 1\n\n');
    response.destroy();
    await once(stream, 'close');
    const second = await begin(mock.url, '/stream');
    stream.destroy();
    await assert.rejects(once(second.resume(), 'end'), /aborted/);
  });

  it("keeps redirects and cookies with the mock server, and drops the upstream's CORS", async () => {
    const { status, headers } = await mock.ask('/moved');
    assert.deepEqual([status, headers.location, headers['set-cookie']], [302, '/home?a=1', ['a=1; Path=/', 'b=2']]);
    assert.equal(headers['access-control-allow-origin'], undefined);
  });

  it('passes WebSockets', async () => {
    for (const [path, seen] of [
      ['/live?a', '/live?a'],
      ['/secure/live', '/base/live'],
    ]) {
      const socket = await openSocket(mock.url + path);
      socket.send('hello');
      assert.equal(await socket.next(), `${seen} hello`);
    }
  });

  it('answers 502 for a dead upstream, 504 for a silent one and 508 for a loop', async () => {
    const { status, json } = await mock.ask('/dead', { json: {} });
    assert.equal(status, 502);
    assert.match(json.error, /^the upstream http:\S+ gave no response/);
    await assert.rejects(openSocket(`${mock.url}/dead`), /502/);
    await mock.saved({ 'seam.mock.json': { proxy: plain.url, proxyTimeout: 50 } });
    assert.equal((await mock.ask('/silent')).status, 504);
    await mock.saved({ 'seam.mock.json': { proxy: mock.url } });
    assert.equal((await mock.ask('/round')).status, 508);
  });

  it("checks an upstream's certificate, unless told not to", async () => {
    const flags = ['--proxy', `/api=https://other.test:${secure.port}`, '--resolve', 'other.test=127.0.0.1'];
    const [strict, lax] = await Promise.all(
      [[], ['--insecure', '--proxy-host', 'a.test']].map((more) => runMock(new Project(), [...flags, ...more])),
    );
    assert.match((await strict.ask('/api/a')).json.error, /self.signed certificate.*--insecure/);
    assert.equal((await lax.ask('/api/a')).status, 200);
    assert.equal(secure.asked.at(-1).headers.host, 'a.test');
    assert.equal((await lax.ask('/other')).status, 404);
  });
});
