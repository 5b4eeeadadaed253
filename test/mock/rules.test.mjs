import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { after, before, describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { Project } from '../support/project.mjs';
import { until } from '../support/running-app.mjs';
import { multipart, openSocket, runMock, stopAll, TRAP, TRAP_ROUTE } from './support.mjs';

const MOCK_FILE = String.raw`
const notes = [];
module.exports = {
  bodyLimit: '4kb',
  routes: {
    'GET /users': { body: { 'list|3-5': [{ 'id|+1': 1, name: '@name', code: /[A-Z]{2}\d{3}/, mail: 'ann@example.com' }] } },
    'GET /users/me': { body: 'me' },
    'GET /users/:id': { status: 201, headers: { 'X-Kind': 'user' }, body: (req) => ({ id: req.params.id }) },
    'GET /mixed/:word': { body: { early: '@word', word: (req) => req.params.word, again: '@word', n: '@integer(7, 7)',
      twice() { return this.n * 2; } } },
    'GET /ahead': { body: { copy: '@original', original: '@guid' } },
    'GET /plain': { template: false, body: { 'a|3': '@name' } },
    'GET /slow': { delay: 150, body: 'late' },
    '/echo': ({ method, query, headers, cookies, body, files }) => ({ method, query, cookies, body, tag: headers['x-tag'],
      file: files.up && [files.up.filename, files.up.type, files.up.data.toString('hex')] }),
    'POST /login': { body(req, reply) { reply.status = 401; reply.headers['www-authenticate'] = 'Basic'; return req.body; } },
    'GET /notes': { body: notes },
    'POST /notes': (req) => notes.push(req.body),
    'GET /search?kind=new': 'new',
    'GET /search': 'any',
    'GET /files/*rest': (req) => req.params,
    'GET /posts/:id(\\d+)/:part?': (req) => req.params,
    'GET /größe/{unit}': (req) => req.params,
    [/^\/v(\d)\/(?<name>\w+)$/]: (req) => req.params,
    admins: { match: (req) => req.headers['x-role'] === 'admin' && req.body.ok, body: 'admin' },
    'POST /raw/:id': (req, res) => {
      const chunks = [];
      req.on('data', (chunk) => chunks.push(chunk)).on('end', () => res.status(202).json([req.params.id, req.body, chunks.join('')]));
    },
    'GET /pass/*': (req, res, next) => { res.setHeader('x-passed', 'yes'); next(); },
    'GET /preset': { status: 404, headers: { 'x-a': 'b' }, handler: (req, res) => res.end() },
    'GET /pass/on': 'passed',
    'GET /throws': () => { throw new Error('on purpose'); },
    'GET /later': (req, res) => { res.end('ok'); setTimeout(() => { throw new Error('in a timer'); }); },
    'GET /stream': { async *body() { yield 'a'; yield 'b'; } },
    'GET /bytes': { encoding: 'base64', body: 'AP8Q' },
    'GET /jsonp': { jsonp: true, body: { a: 1 } },
    'WS /chat/:room': (socket, req) => socket.on('message', (text) => socket.send(req.params.room + text)),
    'WS /ticks': { body: { 'n|+1': 1 }, interval: 20 },
    ${TRAP_ROUTE},
  },
  websockets: { '/sum': { onMessage: ([a, b]) => ({ sum: a + b }) } },
  rewrites: { '/api/*': '/*', '/people/:id': '/echo?who=:id' },
  static: { '/assets': 'public', '/app': { folder: 'public', fallback: 'index.html' } },
  plugins: [{ name: 'extras', setup(api) {
    api.placeholder('team', () => 'blue');
    api.route('GET /team', { body: { team: '@team' } });
    api.use((req, res, next) => (req.query.blocked ? res.status(418).send('blocked') : next()));
    api.onReply((reply, req) => { if (req.query.wrap) reply.body = { data: reply.body }; });
  } }],
};`;

describe('the rules of a mock file', () => {
  const project = new Project({
    'seam.mock.js': MOCK_FILE,
    'public/index.html': '<h1>home</h1>',
    'public/a b.css': 'a{}',
    'public/.env': 'hidden',
    'public-other/secret.txt': 'hidden',
    'secret.txt': 'hidden',
  });
  let mock;
  const json = async (...request) => (await mock.ask(...request)).json;
  before(async () => {
    fs.symlinkSync(project.path('secret.txt'), project.path('public/link.txt'));
    mock = await runMock(project, ['--log']);
  });
  after(stopAll);

  it('prints its URL on loopback, and fills in a template', async () => {
    assert.match(mock.lines[0], /^Mock server at http:\/\/127\.0\.0\.1:\d+$/);
    const { json, source } = await mock.ask('/users');
    assert.equal(source, 'rule; route="GET /users"');
    assert.ok(json.list.length >= 3 && json.list.length <= 5);
    for (const [i, { id, name, code, mail }] of json.list.entries()) {
      assert.deepEqual([id, mail], [i + 1, 'ann@example.com']);
      assert.match(`${name} ${code}`, /^[A-Z]\w+ [A-Z]\w+ [A-Z]{2}\d{3}$/);
    }
    await until(() => mock.lines.includes('GET /users  200  rule; route="GET /users"'));
  });

  it('keeps a template fresh that refers ahead, and leaves one alone when told to', async () => {
    const [first, second] = [await json('/ahead'), await json('/ahead')];
    assert.equal(first.copy, first.original);
    assert.notEqual(first.copy, second.copy);
    assert.deepEqual(await json('/plain'), { 'a|3': '@name' });
  });

  it('gives the status, headers and delay, and answers HEAD as GET', async () => {
    const { status, headers, json } = await mock.ask('/users/a%2Fb%20%C3%A9');
    assert.deepEqual([status, headers['x-kind'], json], [201, 'user', { id: 'a/b é' }]);
    const start = performance.now();
    assert.equal((await mock.ask('/slow')).text, 'late');
    assert.ok(performance.now() - start >= 140);
    const head = await mock.ask('/users/me', { method: 'HEAD' });
    assert.deepEqual([head.status, head.headers['content-length'], head.text], [200, '2', '']);
    const refused = await mock.ask('/login', { json: [1] });
    assert.deepEqual([refused.status, refused.headers['www-authenticate'], refused.json], [401, 'Basic', [1]]);
  });

  it('lets the first match win, and warns of the overlap alone', async () => {
    assert.equal((await mock.ask('/users/me')).text, 'me');
    assert.deepEqual(mock.stderr.match(/.*overlap.*/g), [
      'seam-agent: the routes "GET /users/me" and "GET /users/:id" overlap, as at /users/me: the first wins',
    ]);
  });

  it('hands a function the query, headers, cookies and each kind of body', async () => {
    const headers = { 'x-tag': 't', cookie: 'a=1; b="x%20y"' };
    assert.deepEqual(await json('/echo?a=1&a=2&b=%C3%A9', { method: 'PUT', headers, json: { n: [1] } }), {
      ...{ method: 'PUT', query: { a: ['1', '2'], b: 'é' }, cookies: { a: '1', b: 'x y' }, body: { n: [1] }, tag: 't' },
    });
    const bodyOf = async (body, type, more) =>
      (await json('/echo', { body, headers: { 'content-type': type, ...more } })).body;
    assert.deepEqual(await bodyOf('a=1+2&b=%26', 'application/x-www-form-urlencoded'), { a: '1 2', b: '&' });
    assert.deepEqual(await bodyOf(['{"a"', ':1}'], 'application/vnd.api+json'), { a: 1 });
    assert.deepEqual(await bodyOf(gzipSync('[1]'), 'application/json', { 'content-encoding': 'gzip' }), [1]);
    assert.equal(await bodyOf(Buffer.from([0xe9]), 'text/plain; charset=latin1'), 'é');
    const up = new File([Buffer.from([0, 255])], 'é.bin', { type: 'image/png' });
    const { body, file } = await json('/echo', await multipart({ title: 'ü', up }));
    assert.deepEqual([body, file], [{ title: 'ü' }, ['é.bin', 'image/png', '00ff']]);
  });

  it("never evaluates a request's text, nor lets it reach a prototype", async () => {
    const word = encodeURIComponent(TRAP);
    for (let i = 0; i < 2; i++)
      assert.deepEqual(await json(`/mixed/${word}`), { early: TRAP, word: TRAP, again: TRAP, n: 7, twice: 14 });
    assert.deepEqual((await json('/echo', { json: { 'a|5': TRAP } })).body, { 'a|5': TRAP });
    await mock.ask('/notes', { json: { text: TRAP } });
    assert.deepEqual(await json('/notes'), [{ text: TRAP }]);
    assert.match((await mock.ask('/echo?__proto__=x&__proto__[evaluated]=1')).text, /"query":\{"__proto__":"x"/);
    assert.deepEqual(await json('/evaluated'), { evaluated: false });
  });

  it('matches by query, wildcard, expression and predicate', async () => {
    assert.equal((await mock.ask('/search?x=1&kind=new')).text, 'new');
    assert.equal((await mock.ask('/search/?kind=old')).text, 'any');
    assert.deepEqual(await json('/files/a/b.txt'), { rest: 'a/b.txt' });
    assert.deepEqual([await json('/posts/5'), await json('/posts/5/head')], [{ id: '5' }, { id: '5', part: 'head' }]);
    assert.equal((await mock.ask('/posts/five')).status, 404);
    assert.deepEqual(await json(encodeURI('/größe/cm')), { unit: 'cm' });
    assert.deepEqual(await json('/v2/things'), { 0: '2', 1: 'things', name: 'things' });
    assert.equal((await mock.ask('/anywhere', { headers: { 'x-role': 'admin' }, json: { ok: true } })).text, 'admin');
    assert.equal((await mock.ask('/anywhere', { json: { ok: true } })).status, 404);
  });

  it('runs a raw handler, which can read the stream or pass the request on', async () => {
    const raw = await mock.ask('/raw/7', { json: { a: 1 } });
    assert.deepEqual([raw.status, raw.json], [202, ['7', { a: 1 }, '{"a":1}']]);
    const preset = await mock.ask('/preset');
    assert.deepEqual([preset.status, preset.headers['x-a']], [404, 'b']);
    const passed = await mock.ask('/pass/on');
    assert.deepEqual([passed.headers['x-passed'], passed.text], ['yes', 'passed']);
  });

  it('answers 500 for a rule that throws, says where, and goes on', async () => {
    const { status, json } = await mock.ask('/throws');
    assert.deepEqual([status, json], [500, { error: 'on purpose' }]);
    await mock.ask('/later');
    await until(() => /in a timer/.test(mock.stderr));
    assert.match(mock.stderr, /route="GET \/throws" failed: on purpose\n.*seam\.mock\.js:\d+/);
    assert.equal((await mock.ask('/stream')).text, 'ab');
    assert.equal((await mock.ask('/bytes')).bytes.toString('hex'), '00ff10');
  });

  it('answers 413 past the limit and 400 to a malformed body', async () => {
    const statusOf = async (body, type = 'application/json', more = {}) =>
      (await mock.ask('/echo', { body, headers: { 'content-type': type, ...more } })).status;
    const text = (bytes) => JSON.stringify('x'.repeat(bytes - 2));
    assert.deepEqual(
      [await statusOf(text(4096)), await statusOf(text(4097)), await statusOf([text(3000), text(3000)])],
      [200, 413, 413],
    );
    const gzip = ['application/json', { 'content-encoding': 'gzip' }];
    assert.deepEqual([await statusOf(gzipSync(text(100_000)), ...gzip), await statusOf('plain', ...gzip)], [413, 400]);
    const large = await fetch(`${mock.url}/echo`, { method: 'POST', body: Buffer.alloc(20_000_000) });
    assert.match((await large.json()).error, /over the limit of 4096 bytes/);
    assert.equal(await statusOf('{"a":'), 400);
    assert.equal(await statusOf('x', 'multipart/form-data'), 400);
    for (const rest of ['name="a"\r\n\r\ncut', 'name="a"; filename="a"\r\n\r\ncut', ''])
      assert.equal(
        await statusOf(`--b\r\nContent-Disposition: form-data; ${rest}`, 'multipart/form-data; boundary=b'),
        400,
      );
  });

  it('serves many bodies on one connection', async () => {
    const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
    const sizes = [10, 4000, 500_000, 10, 500_000, 10];
    const answers = await Promise.all(
      sizes.map((size) => mock.ask('/login', { agent, body: ['x', 'x'.repeat(size)] })),
    );
    agent.destroy();
    assert.deepEqual(
      answers.map(({ status }) => status),
      [401, 401, 413, 401, 413, 401],
    );
  });

  it('answers 404 with the nearest routes', async () => {
    const { status, json } = await mock.ask('/usrs/17?secret=1');
    assert.deepEqual([status, json.error, json.nearest[0]], [404, 'nothing answers GET /usrs/17', 'GET /users/:id']);
    assert.equal((await mock.ask('/%E0%A4%A')).status, 404);
  });

  it('wraps JSONP in a callback that is only a name, for trusted pages', async () => {
    const { text, headers } = await mock.ask('/jsonp?callback=app.done');
    assert.deepEqual([text, headers['content-type']], ['/**/app.done({"a":1});', 'text/javascript; charset=utf-8']);
    assert.deepEqual(await json('/jsonp'), { a: 1 });
    assert.equal((await mock.ask('/jsonp?callback=alert(1)//')).status, 400);
    assert.equal((await mock.ask('/jsonp?callback=f', { headers: { referer: 'https://other.example/' } })).status, 403);
    assert.equal((await mock.ask('/users/me?callback=f')).text, 'me');
  });

  it('serves WebSockets', async () => {
    const [chat, ticks, sum] = await Promise.all(
      ['/chat/red', '/ticks', '/api/sum'].map((path) => openSocket(mock.url + path)),
    );
    chat.send('!');
    sum.send('[2,3]');
    assert.deepEqual([await chat.next(), await sum.next()], ['red!', '{"sum":5}']);
    assert.deepEqual([await ticks.next(), await ticks.next()], ['{"n":1}', '{"n":2}']);
    sum.send('5');
    assert.equal((await once(sum, 'close'))[0], 1011);
    await assert.rejects(openSocket(`${mock.url}/nowhere`), /404/);
  });

  it('answers a client that offers HTTP/2', async () => {
    const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
    assert.deepEqual((await json('/echo', { headers, json: { a: 1 } })).body, { a: 1 });
  });

  it('rewrites paths', async () => {
    assert.deepEqual(await json('/api/users/3'), { id: '3' });
    assert.deepEqual((await json('/people/a%26b?c=1')).query, { who: 'a&b', c: '1' });
  });

  it('serves static folders, with an index, ranges and a fallback for pages', async () => {
    const css = await mock.ask('/assets/a%20b.css');
    assert.deepEqual([css.text, css.headers['content-type'], css.source], ['a{}', 'text/css; charset=utf-8', 'static']);
    assert.equal((await mock.ask('/assets?x=1')).headers.location, './assets/?x=1');
    assert.equal((await mock.ask('/assets/', { headers: { range: 'bytes=4-7' } })).text, 'home');
    assert.equal((await mock.ask('/app/some/page', { headers: { accept: 'text/html' } })).text, '<h1>home</h1>');
    assert.equal((await mock.ask('/app/missing.js')).status, 404);
  });

  it('lets no path out of a static folder', async () => {
    const ways = [
      '../secret.txt',
      '%2e%2e/secret.txt',
      '..%2fsecret.txt',
      '..%5csecret.txt',
      '%252e%252e/secret.txt',
      '../public-other/secret.txt',
    ];
    for (const way of [...ways, 'link.txt', '.env', 'index.html%00', project.path('secret.txt')]) {
      const { status, text } = await mock.ask(`/assets/${way}`);
      assert.ok([403, 404].includes(status) && !text.includes('hidden'), `${way}: ${status}`);
    }
  });

  it('takes routes, placeholders, middleware and listeners from a plugin', async () => {
    assert.deepEqual(await json('/team?wrap=1'), { data: { team: 'blue' } });
    assert.equal((await mock.ask('/users?blocked=1')).status, 418);
  });

  it('ends with status 0 on a signal', async () => {
    assert.equal(await mock.stop(), 0);
  });
});
