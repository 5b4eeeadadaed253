import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { openSocket, runMock, selfSigned, stopAll } from './support.mjs';

describe('who may use the mock server', () => {
  const keyPair = selfSigned('mock.test');
  const routes = { '/a': { headers: { 'x-own': '1' }, body: 'a' }, 'WS /live': { body: 'hello' } };
  const project = new Project({
    'seam.mock.json': { routes, db: { notes: [] } },
    'c.pem': keyPair.cert,
    'k.pem': keyPair.key,
  });
  let mock;
  const allowed = async (origin) =>
    (await mock.ask('/a', { headers: { origin } })).headers['access-control-allow-origin'];
  before(async () => {
    mock = await runMock(project, [
      '--cors',
      'https://app.example.com,https://*.preview.example.com',
      '--allow-host',
      'dev.test',
    ]);
  });
  after(stopAll);

  it('lets local and listed origins read, with credentials and all headers', async () => {
    const local = ['http://localhost:5173', 'https://127.0.0.1', 'http://[::1]:80', 'http://app.localhost'];
    for (const origin of [...local, 'https://app.example.com', 'https://pr-1.preview.example.com'])
      assert.equal(await allowed(origin), origin);
    const { headers } = await mock.ask('/a', { headers: { origin: local[0] } });
    assert.deepEqual([headers['access-control-allow-credentials'], headers.vary], ['true', 'Origin']);
    assert.match(headers['access-control-expose-headers'], /x-seam-mock.*x-own/);
    assert.equal(
      (await mock.ask('/missing', { headers: { origin: local[0] } })).headers['access-control-allow-origin'],
      local[0],
    );
  });

  it('answers their preflights', async () => {
    const asked = {
      origin: 'http://localhost:1',
      'access-control-request-method': 'PUT',
      'access-control-request-headers': 'x-a',
    };
    const { status, headers } = await mock.ask('/notes/1', { method: 'OPTIONS', headers: asked });
    assert.deepEqual(
      [status, headers['access-control-allow-methods'], headers['access-control-allow-headers']],
      [204, 'PUT', 'x-a'],
    );
    assert.equal(
      (await mock.ask('/a', { method: 'OPTIONS', headers: { ...asked, origin: 'https://other.example' } })).status,
      403,
    );
  });

  it('lets no other origin read, write, embed or connect', async () => {
    const near = [
      'http://localhost.example.com',
      'http://127.0.0.1.example.com',
      'http://app.example.com',
      'https://app.example.com.other.example',
    ];
    for (const origin of [...near, 'null']) assert.equal(await allowed(origin), undefined);
    const origin = 'https://other.example';
    assert.equal((await mock.ask('/notes', { headers: { origin }, json: {} })).status, 403);
    assert.deepEqual((await mock.ask('/notes')).json, []);
    const script = { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'no-cors' };
    assert.equal((await mock.ask('/a', { headers: script })).status, 403);
    assert.equal((await mock.ask('/a', { headers: { ...script, referer: 'http://localhost:1/' } })).status, 200);
    await assert.rejects(openSocket(`${mock.url}/live`, { origin }), /403/);
    assert.match(mock.stderr, /the origin https:\/\/other\.example is not allowed: list it in "cors"/);
  });

  it('answers only under names that no page can point at it', async () => {
    const statusAs = async (host) => (await mock.ask('/a', { headers: { host } })).status;
    assert.deepEqual(
      await Promise.all(['localhost:1', 'dev.test:1', '[::1]:1', 'other.example:1'].map(statusAs)),
      [200, 200, 200, 403],
    );
    await assert.rejects(openSocket(`${mock.url}/live`, { headers: { host: 'other.example' } }), /403/);
  });

  it("serves HTTPS with the user's certificate, under its name, and can leave CORS out", async () => {
    const secure = await runMock(project, ['--cert', 'c.pem', '--key', 'k.pem', '--no-cors']);
    assert.match(secure.url, /^https:/);
    const { text, headers } = await secure.ask('/a', {
      ca: keyPair.cert,
      headers: { host: 'mock.test', origin: 'http://localhost' },
    });
    assert.deepEqual([text, headers['access-control-allow-origin']], ['a', undefined]);
    assert.equal(await (await openSocket(`${secure.url}/live`, { ca: keyPair.cert })).next(), 'hello');
  });
});
