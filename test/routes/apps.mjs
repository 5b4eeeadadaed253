// One small shop on each framework. Each prints its port, and ends when its input does.
const SHARED = `const db = require('db');
const { listen } = require('listen');
async function price(id, quantity) {
  const row = await db.find(id);
  return { id, cents: row.cents * quantity };
}
`;

export const PACKAGES = {
  // Its answers come from a timer that no request started, as those of a pool do.
  'node_modules/db/index.js': `const waiting = [];
    setInterval(() => { for (const answer of waiting.splice(0).reverse()) answer(); }, 15).unref();
    exports.find = (id) => new Promise((resolve) => waiting.push(() => resolve(id === 'gone' ? null : { cents: id * 100 })));
    exports.session = (done) => waiting.push(done);`,
  'node_modules/listen/index.js': `exports.listen = (server) => {
      server.listen(0, '127.0.0.1', () => console.log(server.address().port));
      process.stdin.resume().on('end', () => { server.close(); server.closeIdleConnections(); });
    };`,
};

export const APPS = {
  express: `${SHARED}const express = require('express');
    const app = express().disable('x-powered-by').use(express.json());
    app.use((req, res, next) => { req.user = { name: req.get('x-user') }; next(); });
    app.use((req, res, next) => db.session(next));
    app.get('/health', (req, res) => res.send('ok'));
    app.post('/orders/:id', async function order(req, res) {
      res.json({ user: req.user.name, ...(await price(req.params.id, req.body.quantity)) });
    });
    app.use((error, req, res, next) => res.status(500).json({ error: error.name }));
    listen(require('node:http').createServer(app));`,

  fastify: `${SHARED}const app = require('fastify')();
    app.decorateRequest('user', null);
    app.addHook('onRequest', async (request) => { request.user = { name: request.headers['x-user'] }; });
    app.addHook('preHandler', (request, reply, done) => db.session(done));
    app.get('/health', () => 'ok');
    app.post('/orders/:id', async function order(request) {
      return { user: request.user.name, ...(await price(request.params.id, request.body.quantity)) };
    });
    app.setErrorHandler((error, request, reply) => { reply.code(500).send({ error: error.name }); });
    app.ready().then(() => listen(app.server));`,

  koa: `${SHARED}const app = new (require('koa'))();
    app.use(async (ctx, next) => {
      try { await next(); } catch (error) { ctx.status = 500; ctx.body = { error: error.name }; }
    });
    app.use(async (ctx, next) => {
      ctx.state.user = { name: ctx.get('x-user') };
      let text = '';
      for await (const chunk of ctx.req) text += chunk;
      ctx.state.body = text && JSON.parse(text);
      await next();
    });
    app.use(async function order(ctx) {
      const [, kind, id] = ctx.path.split('/');
      ctx.body = kind === 'health' ? 'ok' : { user: ctx.state.user.name, ...(await price(id, ctx.state.body.quantity)) };
    });
    listen(require('node:http').createServer(app.callback()));`,

  'node:http': `${SHARED}async function order(req, text) {
      return { user: req.headers['x-user'], ...(await price(req.url.split('/')[2], JSON.parse(text).quantity)) };
    }
    listen(require('node:http').createServer((req, res) => {
      if (req.url === '/health') return void res.end('ok');
      const chunks = [];
      req.on('data', (chunk) => chunks.push(chunk)).on('end', () => {
        order(req, Buffer.concat(chunks).toString()).then(
          (answer) => res.end(JSON.stringify(answer)),
          (error) => res.writeHead(500).end(JSON.stringify({ error: error.name })),
        );
      });
    }));`,

  // As in NestJS, the controller is given values and never the request.
  'a framework with controllers': `${SHARED}listen(require('controllers')({
      async guard(user) { return user !== 'nobody'; },
      async order(id, quantity, user) { return { user, ...(await price(id, quantity)) }; },
    }));`,

  'a framework that goes on at the end of the body': `${SHARED}listen(require('parsing')({
      async order(id, quantity, user) { return { user, ...(await price(id, quantity)) }; },
    }));`,
};

PACKAGES['node_modules/parsing/index.js'] =
  `module.exports = (controller) => require('node:http').createServer((req, res) => {
    if (req.url === '/health') return void res.end('ok');
    let text = '';
    req.on('data', (chunk) => { text += chunk; }).on('end', () => {
      controller.order(req.url.split('/')[2], JSON.parse(text).quantity, req.headers['x-user']).then(
        (answer) => res.end(JSON.stringify(answer)),
        (error) => res.writeHead(500).end(JSON.stringify({ error: error.name })),
      );
    });
  });`;

PACKAGES['node_modules/controllers/index.js'] = `const db = require('db');
  module.exports = (controller) => require('node:http').createServer(async (req, res) => {
    if (req.url === '/health') return void res.end('ok');
    try {
      await new Promise((resolve) => db.session(resolve));
      await controller.guard(req.headers['x-user']);
      const { quantity } = await require('node:stream/consumers').json(req);
      res.end(JSON.stringify(await controller.order(req.url.split('/')[2], quantity, req.headers['x-user'])));
    } catch (error) { res.writeHead(500).end(JSON.stringify({ error: error.name })); }
  });`;
