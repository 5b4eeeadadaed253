import assert from 'node:assert/strict';
import { once } from 'node:events';
import http2 from 'node:http2';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { after, test } from 'node:test';
import express from 'express';
import Koa from 'koa';
import { createMock, koaMock, viteMock } from 'seam-agent/mock';
import { WebSocketServer } from 'ws';
import { checkout, Project } from '../support/project.mjs';
import { ask, backEnd, openSocket, serve, stopAll } from './support.mjs';

const { root: cwd } = new Project({
  'seam.mock.cjs': `module.exports = { routes: {
    'GET /users/:id': (req) => req.params,
    'POST /echo': (req) => req.body,
    'GET /raw': (req, res) => res.end('raw'),
    'WS /live': { body: 'hello' },
    special: { match: (req) => req.body?.special, body: 'special' },
  }, rewrites: { '/old': '/new' } };`,
  'index.html': '<h1>page</h1>',
});

after(stopAll);

async function assertMocks(url) {
  assert.deepEqual((await ask(url, '/users/7')).json, { id: '7' });
  assert.deepEqual((await ask(url, '/echo', { json: { a: 1 } })).json, { a: 1 });
  const raw = await ask(url, '/raw');
  assert.deepEqual([raw.status, raw.text], [200, 'raw']);
  assert.equal(await (await openSocket(`${url}/live`)).next(), 'hello');
}

for (const order of ['before', 'after']) {
  test(`Express, ${order} its body parser`, async (t) => {
    const back = await backEnd();
    const mock = createMock({ cwd, proxy: { '/api': back.url }, log: () => {} });
    t.after(mock.close);
    const app = express().use(order === 'before' ? [mock, express.json()] : [express.json(), mock]);
    const { url, server } = await serve(app.use((req, res) => res.json({ url: req.url, own: req.body })));
    mock.attach(server);
    await assertMocks(url);
    await ask(url, '/api/a', { json: { é: 1 } });
    assert.equal(String(back.asked[0].body), '{"é":1}');

    const offer = { connection: 'Upgrade', upgrade: 'h2c' };
    assert.deepEqual((await ask(url, '/own', { headers: offer, json: [1] })).json, { url: '/own', own: [1] });

    const origin = 'http://localhost:1';
    const big = { text: 'x'.repeat(90_000) };
    const { json, headers } = await ask(url, '/old', { json: big, headers: { origin } });
    assert.deepEqual(
      [json, headers['access-control-allow-origin'], headers['x-seam-mock']],
      [{ url: '/old', own: big }, undefined, undefined],
    );
    assert.deepEqual((await ask(url, '/users/7', { headers: { origin: 'https://other.example' } })).json, {
      url: '/users/7',
    });
  });
}

test('a server of HTTP/2, as Vite has with a certificate', async (t) => {
  const back = await backEnd();
  const mock = createMock({ cwd, proxy: { '/api': back.url } });
  const server = http2.createServer(mock);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const client = http2.connect(`http://127.0.0.1:${server.address().port}`);
  t.after(() => mock.close().then(() => client.close(() => server.close())));
  const post = (path) =>
    text(client.request({ ':method': 'POST', ':path': path, 'content-type': 'application/json' }).end('[1]'));
  assert.deepEqual([await post('/echo'), await post('/api/a')], ['[1]', '{"method":"POST","url":"/api/a"}']);
  assert.equal(String(back.asked[0].body), '[1]');
});

test('Koa', async (t) => {
  const mock = koaMock({ cwd });
  t.after(mock.close);
  const app = new Koa().use(mock).use((context) => {
    if (context.path === '/own') context.body = 'own';
  });
  const { url, server } = await serve(app.callback());
  mock.attach(server);
  await assertMocks(url);
  assert.deepEqual([(await ask(url, '/own')).text, (await ask(url, '/none')).status], ['own', 404]);
});

test('Vite', async (t) => {
  const { createServer } = await import('vite');
  const settings = { root: cwd, configFile: false, logLevel: 'silent', optimizeDeps: { noDiscovery: true } };
  const vite = await createServer({
    ...settings,
    plugins: [viteMock()],
    server: { host: '127.0.0.1', port: 0, watch: null },
  });
  t.after(() => vite.close());
  await vite.listen();
  const url = `http://127.0.0.1:${vite.httpServer.address().port}`;
  await assertMocks(url);
  assert.match((await ask(url, '/')).text, /<h1>page/);
  assert.equal(await (await openSocket(url, ['vite-hmr'])).next(), '{"type":"connected"}');
});

test('webpack-dev-server', async (t) => {
  const [{ default: webpack }, { default: DevServer }] = await Promise.all([
    import('webpack'),
    import('webpack-dev-server'),
  ]);
  const mock = createMock({ cwd });
  const compiler = webpack({
    mode: 'development',
    context: cwd,
    entry: {},
    stats: 'none',
    infrastructureLogging: { level: 'none' },
  });
  const settings = {
    setupMiddlewares: (middlewares) => [mock, ...middlewares],
    onListening: ({ server }) => mock.attach(server),
  };
  const server = new DevServer(
    { ...settings, host: '127.0.0.1', port: 0, static: { directory: cwd, watch: false } },
    compiler,
  );
  t.after(() => mock.close().then(() => server.stop()));
  await server.start();
  const url = `http://127.0.0.1:${server.server.address().port}`;
  await assertMocks(url);
  assert.match((await ask(url, '/')).text, /<h1>page/);
});

test("as a server's listener it answers 404 itself, and leaves that server's WebSockets alone", async (t) => {
  const mock = createMock({ cwd });
  t.after(mock.close);
  const { url, server } = await serve(mock);
  mock.attach(server);
  const own = new WebSocketServer({ noServer: true });
  server.on(
    'upgrade',
    (req, ...rest) => req.url === '/own' && own.handleUpgrade(req, ...rest, (socket) => socket.send('own')),
  );
  await assertMocks(url);
  assert.equal((await ask(url, '/user/1')).json.nearest[0], 'GET /users/:id');
  assert.equal(await (await openSocket(`${url}/own`)).next(), 'own');
});

test('it loads from CommonJS with no heavy library, and the preload loads nothing of it', async () => {
  const project = new Project({ 'seam.config.json': { rules: [{ method: 'a.js::a' }] } });
  const loaded = 'console.log(Object.keys(require.cache).join(" "))';
  const own = await project.node(['-e', `require('seam-agent/mock').createMock().ready.then(() => ${loaded})`]);
  assert.match(own.stdout, /mock.index\.js/);
  assert.doesNotMatch(own.stdout, /better-mock|node-forge|http-proxy|openapi-sampler/);
  assert.doesNotMatch(
    (await project.record(['-e', loaded], { preload: '--require' })).stdout,
    /dist.mock|path-to-regexp/,
  );
});

test('its types fit a mock file, a server and Vite, from both kinds of module', async () => {
  const source = `import { createServer } from 'node:http';
    import { createMock, defineMock, viteMock } from 'seam-agent/mock';
    const config = defineMock({ routes: {
      'GET /a/:id': { delay: [1, 2], body: (req) => req.params.id.toUpperCase() },
      'GET /b': { body: { 'list|2': [{ id: /a/, name: (req) => req.query.name }] } },
      'POST /c': (req, res, next) => (req.body ? res.status(201).json({}) : next()),
    }, websockets: { '/live': (socket) => socket.send('a') } });
    createServer(createMock(config));
    export const plugin: import('vite', { with: { 'resolution-mode': 'import' } }).Plugin = viteMock();
    // @ts-expect-error
    defineMock({ routes: { '/a': { status: 'ok' } } });`;
  const compilerOptions = { strict: true, noEmit: true, module: 'node20', types: ['node'], skipLibCheck: true };
  const project = new Project({ 'a.mts': source, 'b.cts': source, 'tsconfig.json': { compilerOptions } });
  const { stdout, exit } = await project.node([path.join(checkout, 'node_modules/typescript/bin/tsc')]);
  assert.deepEqual([stdout, exit], ['', 0]);
});
