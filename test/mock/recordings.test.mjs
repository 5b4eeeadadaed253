import assert from 'node:assert/strict';
import fs from 'node:fs';
import { after, before, describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { ruleOf, saveRule } from '../../dist/mock/exchange/to-rule.js';
import { Project } from '../support/project.mjs';
import { until } from '../support/running-app.mjs';
import { backEnd, kill, multipart, recordThrough, runMock, sendJson, stopAll, TRAP, TRAP_ROUTE } from './support.mjs';

const BINARY = Buffer.from([0, 255, 254, 10, 13]);
const LOGIN = { user: 'ann', password: 'Hunter2-x9!' };
const TOKEN = 'q7f3a9c1d2e4b5f6a7b8';

function answer({ url, body, headers }, res) {
  if (headers['if-none-match']) return res.writeHead(304).end();
  if (url === '/zipped') return res.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('é text'));
  if (url === '/binary') return res.end(BINARY);
  if (url === '/users/9') return sendJson(res, {}, 404);
  if (url === '/trap') return sendJson(res, { 'a|3': TRAP });
  if (url === '/login') return sendJson(res, {}, JSON.parse(body).password === LOGIN.password ? 200 : 401);
  return body.length > 0 && sendJson(res, { length: body.length }, 201);
}

after(stopAll);

describe('recordings as mocks', () => {
  const project = new Project({ 'seam.mock.js': `module.exports = { routes: { '/ruled': 'rule', ${TRAP_ROUTE} } };` });
  let mock;
  let back;
  const how = async (...request) => (await mock.ask(...request)).source.replace(/^recording; id=r\w+; match=/, '');
  before(async () => {
    back = await backEnd(answer);
    await recordThrough(project, back, [
      ...[
        '/items?page=1&size=5',
        '/items?page=2&size=5',
        '/users/1',
        '/users/9',
        '/zipped',
        '/binary',
        '/trap',
        '/ruled',
      ],
      ['/cached', { headers: { 'if-none-match': '"1"' } }],
      ['/orders', { json: { sku: 'tea', count: 1 } }],
      ['/orders', { json: { sku: 'honey', count: 20 } }],
      ['/upload', await multipart({ a: '1', file: new File([BINARY], 'f') })],
      ['/login', { json: LOGIN }],
      ['/login', { json: { ...LOGIN, password: 'wrong-guess-1' } }],
      `/feed?access_token=${TOKEN}`,
    ]);
    mock = await runMock(project);
  });

  it('stores each proxied exchange in the dump folder, masked', async () => {
    const { json } = await project.json(['list']);
    assert.deepEqual([json.length, json[0].method], [14, 'GET /items']);
    const [dump] = fs.readdirSync(project.path('.seam')).filter((name) => name.endsWith('.seam'));
    for (const secret of [LOGIN.password, TOKEN]) assert.ok(!project.read(`.seam/${dump}`).includes(secret));
  });

  it('matches by method, path, query and body, in any order of names, and names the recording', async () => {
    const { json: listed } = await project.json(['list']);
    const { json, source } = await mock.ask('/items?size=5&page=1');
    assert.deepEqual([json.url, source], ['/items?page=1&size=5', `recording; id=${listed[0].id}; match=exact`]);
    const order = await mock.ask('/orders', { json: { count: 1, sku: 'tea' } });
    assert.deepEqual([order.status, order.json], [201, { length: 23 }]);
    assert.equal(await how('/upload', await multipart({ a: '1', file: new File([BINARY], 'f') })), 'exact');
    assert.equal((await mock.ask('/items', { method: 'DELETE' })).status, 404);
  });

  it('then takes the nearest, and says what differs', async () => {
    assert.equal((await mock.ask('/items?page=1&size=9')).json.url, '/items?page=1&size=5');
    assert.equal(await how('/orders', { json: { sku: 'tea', count: 2 } }), 'nearest; differs=body.count');
    assert.deepEqual(
      [(await mock.ask('/users/2')).json.url, await how('/users/2')],
      ['/users/1', 'nearest; differs=path'],
    );
    assert.equal((await mock.ask('/users/9')).status, 404);
    assert.equal((await mock.ask('/users/me')).json.nearest[0], 'GET /users/:id');
    assert.equal(
      (await mock.ask('/orders', { body: '{', headers: { 'content-type': 'application/json' } })).status,
      400,
    );
  });

  it('finds a recording by the real secrets, though it holds stand-ins', async () => {
    assert.deepEqual(
      [await how('/login', { json: LOGIN }), await how(`/feed?access_token=${TOKEN}`)],
      ['masked', 'masked'],
    );
    assert.equal((await mock.ask('/login', { json: LOGIN })).status, 200);
    assert.equal((await mock.ask('/login', { json: { ...LOGIN, password: 'wrong-guess-1' } })).status, 401);
  });

  it('gives whole bodies back as they were, and as no template', async () => {
    assert.deepEqual([(await mock.ask('/zipped')).text, (await mock.ask('/binary')).bytes], ['é text', BINARY]);
    assert.equal((await mock.ask('/cached')).json.url, '/cached');
    assert.deepEqual((await mock.ask('/trap')).json, { 'a|3': TRAP });
    assert.deepEqual((await mock.ask('/evaluated')).json, { evaluated: false });
  });

  it('answers from --from before the proxy, which takes other paths while it lives', async () => {
    const upstream = await backEnd();
    const both = await runMock(new Project(), ['--from', project.path('.seam'), '--proxy', upstream.url]);
    const sources = async () =>
      (await Promise.all(['/users/1', '/items', '/users/2'].map((path) => both.ask(path)))).map(
        ({ source }) => source.split(';')[0],
      );
    assert.deepEqual(await sources(), ['recording', 'recording', 'proxy']);
    kill(upstream);
    assert.deepEqual(await sources(), ['recording', 'recording', 'recording']);
  });

  it('goes on recording what is new, and stands in once the upstream dies', async () => {
    const recorder = await runMock(project, ['--proxy', back.url, '--record']);
    const sourceOf = async (...request) => (await recorder.ask(...request)).source.split(';')[0];
    const order = ['/orders', { json: { sku: 'jam' } }];
    assert.deepEqual(
      [await sourceOf('/users/1'), await sourceOf(...order), await sourceOf(...order)],
      ['recording', 'proxy', 'proxy'],
    );
    assert.equal(String(back.asked.at(-1).body), '{"sku":"jam"}');
    kill(back);
    assert.match((await recorder.ask(...order)).source, /match=exact/);
    assert.equal((await recorder.ask('/never')).status, 502);
    await until(async () => (await how(...order)) === 'exact');
    const without = await runMock(project, ['--no-from']);
    assert.equal((await without.ask('/users/1')).status, 404);
  });

  it('turns a recording into a rule of seam.mock.json', async () => {
    const save = (url, type, body) => {
      const response = {
        status: 202,
        headers: [
          ['Content-Type', type],
          ['ETag', '"1"'],
        ],
        body: Buffer.from(body),
      };
      saveRule(project.root, ruleOf({ request: { method: 'GET', url, origin: back.url, headers: [] }, response }));
    };
    save('/a:b/*(c)?d=%26', 'application/json', JSON.stringify({ 'a|3': TRAP }));
    save('/binary', 'image/png', [1, 255]);
    save('/long', 'application/json', '{"id":12345678901234567890}');
    await until(async () => (await mock.ask('/long')).text === '{"id":12345678901234567890}');
    const { status, json, headers } = await mock.ask('/a:b/*(c)?d=%26');
    assert.deepEqual([status, json, headers.etag], [202, { 'a|3': TRAP }, undefined]);
    assert.equal((await mock.ask('/ax/y?d=%26')).status, 404);
    assert.equal((await mock.ask('/binary')).bytes.toString('hex'), '01ff');
    project.write({ 'seam.mock.json': '{ broken' });
    assert.throws(() => save('/x', 'text/plain', 'x'), /stays as it was/);
    assert.equal(project.read('seam.mock.json'), '{ broken');
  });
});

it("follows the rule file's dump folder, masking and size limit", async () => {
  const config = {
    rules: [],
    recordDumpLocation: 'kept',
    redact: { keys: ['colour'] },
    limits: { recordingBytes: 100 },
  };
  const project = new Project({ 'seam.config.json': config });
  await recordThrough(project, await backEnd(), ['/a?colour=turquoise', `/${'long'.repeat(30)}`]);
  const { entries } = (await project.json(['export', 'kept'])).json.log;
  assert.match(entries[0].request.url, /colour=(?!turquoise)[a-z]{9}$/);
  assert.match(entries[1].response.content._cut, /limits\.recordingBytes/);
  const mock = await runMock(project);
  assert.match((await mock.ask('/a?colour=turquoise')).source, /match=masked/);
  assert.equal((await mock.ask(`/${'long'.repeat(30)}`)).status, 404);
});

it('says so where it has nothing to serve', async () => {
  const mock = await runMock(new Project());
  await mock.stop();
  assert.match(mock.lines[1], /nothing to serve yet/);
});
