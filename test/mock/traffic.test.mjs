import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, before, describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { compareResponses } from '../../dist/mock/exchange/compare.js';
import { Project } from '../support/project.mjs';
import { backEnd, kill, recordThrough, runMock, sendJson, stopAll } from './support.mjs';

const KEY = 'Bearer q7f3a9c1d2e4b5f6a7b8';

after(stopAll);

describe('seam-agent traffic', () => {
  const project = new Project();
  let elsewhere;
  let same;
  const traffic = (target, ...args) => project.json(['traffic', '--target', target.url, '--qps', '1000', ...args]);

  const build =
    (version) =>
    ({ url, headers, body }, res) => {
      if (url === '/private') return sendJson(res, {}, headers.authorization === KEY ? 200 : 401);
      if (url === '/away') return res.writeHead(302, { location: `${elsewhere.url}/there` }).end();
      if (url === '/home') return res.writeHead(302, { location: `http://${headers.host}/there` }).end();
      if (url === '/login')
        return sendJson(res, { accessToken: randomUUID() }, 200, { 'set-cookie': `sid=${randomUUID()}` });
      if (url === '/page')
        return res.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(`top\nversion ${version}\x1b[2J`));
      if (url === '/orders')
        return sendJson(res, { items: [{ ...JSON.parse(body), updatedAt: version }] }, 200 + version, {
          'X-Version': version,
        });
      return false;
    };

  before(async () => {
    [elsewhere, same] = await Promise.all([backEnd(), backEnd(build(1))]);
    const requests = ['/users/1?a=%C3%A9', ['/orders', { json: { sku: 'tea' } }], '/page', '/away', '/home', '/login'];
    await recordThrough(project, await backEnd(build(1)), [
      ...requests,
      ['/private', { headers: { authorization: KEY } }],
    ]);
  });

  it('sends each request in order, follows no redirect, and passes where all is the same', async () => {
    const { json, exit } = await traffic(same, '.seam', '-H', `Authorization: ${KEY}`);
    assert.deepEqual([json.passed, json.failed, exit], [7, 0, 0]);
    assert.deepEqual(
      same.asked.map(({ url }) => url),
      ['/users/1?a=%C3%A9', '/orders', '/page', '/away', '/home', '/login', '/private'],
    );
    assert.deepEqual(
      [String(same.asked[1].body), same.asked[1].headers.host],
      ['{"sku":"tea"}', `127.0.0.1:${same.port}`],
    );
    assert.deepEqual([elsewhere.asked, json.results[5].masked], [[], ['body.accessToken']]);
  });

  it('reports status, headers and body, and says when masking may be why', async () => {
    const { stdout, exit } = await project.cli([
      'traffic',
      '--target',
      (await backEnd(build(2))).url,
      '--qps',
      '1000',
      '--concurrency',
      '3',
    ]);
    assert.equal(
      stdout,
      String.raw`#1 GET /users/1?a=%C3%A9  200  same
#2 POST /orders  202  different
  status: recorded 201, now 202
  headers.x-version: recorded "1", now "2"
  body.items[0].updatedAt: recorded 1, now 2
#3 GET /page  200  different
  body, line 2: recorded "version 1\u001b[2J", now "version 2\u001b[2J"
#4 GET /away  302  same
#5 GET /home  302  same
#6 GET /login  200  same
  masked, so not compared: body.accessToken
#7 GET /private  401  different
  status: recorded 200, now 401
  Masking may be why this response differs: the request had stand-ins for secrets in the authorization header. Give the real value with --header "authorization: …".

7 requests: 4 same, 3 different
`,
    );
    assert.equal(exit, 1);
  });

  it('ignores the paths that it is given', async () => {
    const other = await backEnd(build(2));
    for (const flags of [
      ['--ignore', '**.updatedAt,status', '--ignore-header', 'X-Version'],
      ['--ignore', 'items[*].updatedAt', '--ignore', 'headers.x-*', '--ignore', 'status'],
    ])
      assert.equal((await traffic(other, '--route', 'POST /orders', ...flags)).exit, 0);
  });

  it('chooses by route, tag, age and number, and takes choosing none for a mistake', async () => {
    const chosen = async (...args) => (await traffic(same, ...args)).json.results?.map(({ index }) => index);
    const { json: listed } = await project.json(['list']);
    project.write({ '.seam/seam.notes.json': { version: 1, recordings: { [listed[2].id]: { tags: ['smoke'] } } } });
    const flags = [
      ['--route', 'GET /users/:id', '--since', '1h'],
      ['--tag', 'smoke'],
      ['4'],
      ['--since', '2999-01-01'],
    ];
    assert.deepEqual(await Promise.all(flags.map((each) => chosen(...each))), [[1], [3], [4], undefined]);
  });

  it('keeps to --qps', async () => {
    const start = performance.now();
    const { json } = await project.json([
      'traffic',
      '--target',
      same.url,
      '--qps',
      '2',
      '--concurrency',
      '9',
      '--id',
      '1,2,3,4',
    ]);
    assert.equal(json.passed, 4);
    assert.ok(performance.now() - start >= 1500);
  });

  it("goes under the target's path, and removes a header", async () => {
    await traffic({ url: `${same.url}/v2/` }, '7', '--header', 'authorization:');
    assert.deepEqual([same.asked.at(-1).url, same.asked.at(-1).headers.authorization], ['/v2/private', undefined]);
  });

  it('reports a target that is dead or silent', async () => {
    const dead = await traffic(kill(await backEnd()), '1');
    assert.deepEqual([dead.json.results[0].status, dead.exit], ['failed', 1]);
    assert.match(
      (await traffic(await backEnd(() => true), '1', '--timeout', '50')).json.results[0].reason,
      /took over 50 ms/,
    );
  });

  it('needs an explicit target, and sends nothing on bad usage', async () => {
    const { length } = same.asked;
    const target = ['--target', same.url];
    for (const [args, expected] of [
      [[], /needs --target/],
      [['--target', 'localhost:1'], /takes a URL/],
      [[...target, '--qps', '0'], /--qps takes/],
      [[...target, '-H', 'a'], /--header takes/],
    ]) {
      const { stderr, exit } = await project.cli(['traffic', ...args]);
      assert.deepEqual([expected.test(stderr), exit], [true, 2], stderr);
    }
    assert.equal(same.asked.length, length);
  });
});

it('sends what a route rule has recorded, which the mock server also serves', async () => {
  const app = `const server = require('express')().get('/users/:id', (req, res) => res.json(req.params)).listen(0, '127.0.0.1', async () => {
    await (await fetch('http://127.0.0.1:' + server.address().port + '/users/7')).text();
    server.close().closeAllConnections();
  });`;
  const project = new Project({ 'app.js': app, 'seam.config.json': { rules: [{ route: 'GET /users/:id' }] } });
  await project.record(['app.js']);
  const mock = await runMock(project);
  assert.deepEqual((await mock.ask('/users/7')).json, { id: '7' });
  const { json } = await project.json(['traffic', '--target', mock.url, '--ignore-header', 'cache-control']);
  assert.deepEqual([json.passed, json.results[0].differences], [1, []]);
});

it('compares data, and misses no difference beside a secret or in a long number', () => {
  const exchange = (body) => ({
    request: { origin: '', headers: [] },
    response: { status: 200, headers: [], body: Buffer.from(body) },
  });
  const paths = (was, now, twin = was) =>
    compareResponses(exchange(was), exchange(now), { twin: exchange(twin) }).differences.map(({ path }) => path);
  assert.deepEqual(paths('{"a":1,"b":[2]}', '{ "b": [2], "a": 1.0 }'), []);
  assert.deepEqual(paths('{"a":null,"b":[1],"c d":{}}', '{"b":[1,2],"c d":[]}'), [
    'body.a',
    'body.b[1]',
    'body["c d"]',
  ]);
  assert.deepEqual(paths('[12345678901234567890]', '[12345678901234567891]'), ['body[0]']);
  assert.deepEqual(paths([0, 1], [0, 2]), ['body']);
  const [was, twin] = ['key ab12 is good, as is cd34', 'key xy56 is good, as is zw78'];
  assert.deepEqual(
    [paths(was, 'key mm00 is good, as is nn111', twin), paths(was, 'key mm00 is poor, as is nn11', twin)],
    [[], ['body']],
  );
});
