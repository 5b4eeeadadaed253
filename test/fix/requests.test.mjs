import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { serving } from '../routes/server.mjs';
import { Project } from '../support/project.mjs';
import { applyEdit, checkVerdict, PACKAGES } from './support.mjs';

const LISTEN = `server.listen(0, '127.0.0.1', () => console.log(server.address().port));
  process.stdin.resume().on('end', () => process.exit());`;
const BUG = 'const name = user.name;';
const LOAD = "const user = await db.one('select none');";
const instead = (code) => [BUG, `if (!user) ${code}\n${BUG}`];
const notFixes = (log) => ({
  'a log line': { edit: [BUG, `${log}; ${BUG}`], failure: 'remains' },
  'another mistake': { edit: [BUG, 'const name = user.profile.name;'], failure: 'other' },
  'a new error with no status': { edit: instead("throw new Error('no user');"), failure: 'other' },
});
const NOT_FOUND = "Object.assign(new Error('no user'), { status: 404, statusCode: 404 })";

const WEB = `exports.serve = (handle) => require('node:http').createServer(async (req, res) => {
  try { res.writeHead((await handle(new Request('http://app' + req.url))).status).end(); } catch { res.writeHead(500).end(); }
});`;

const APPS = {
  'Express, with try and catch': {
    code: `const db = require('db'); const app = require('express')();
      app.get('/user', async (req, res, next) => {
        try {
          ${LOAD}
          ${BUG}
          res.json({ name });
        } catch (error) { db.log(error); res.status(500).json({ error: 'internal' }); }
      });
      app.use((error, req, res, next) => res.status(error.code ?? 500).end());
      const server = require('node:http').createServer(app);`,
    edits: {
      ...notFixes("res.set('x-step', '1')"),
      'a 404': { edit: instead("return res.status(404).json({ error: 'none' });") },
      'a default': { edit: [BUG, 'const name = user?.name ?? req.query.name;'] },
      'a header of the request': {
        edit: instead("return res.sendStatus(req.get('x-mode') === 'strict' && !res.headersSent ? 410 : 404);"),
      },
      'an error for the handler that had not run': {
        edit: instead("return next(Object.assign(new Error('none'), { code: 404 }));"),
      },
      'a mistyped method': { edit: instead('return res.stauts(404).end();'), failure: 'other' },
      'no response': { edit: instead('return;'), failure: 'unknown' },
      'a status that is never sent': { edit: instead('return res.status(404);'), failure: 'unknown' },
      'a mistyped link of a chain': { edit: instead('return res.status(404).jsno({});'), failure: 'other' },
      'another status from 500': { edit: ['status(500)', 'status(503)'], failure: 'remains' },
    },
  },
  'Express, with an error handler that hides the cause': {
    code: `const db = require('db'); const app = require('express')();
      app.get('/user', async (req, res, next) => {
        try {
          ${LOAD}
          ${BUG}
          res.json({ name });
        } catch (error) { next(error.status ? error : new Error('cannot load')); }
      });
      app.use((error, req, res, next) => res.status(error.status ?? 500).json({ error: error.message }));
      const server = require('node:http').createServer(app);`,
    edits: {
      ...notFixes('db.log()'),
      'an error with a status': { edit: instead(`throw ${NOT_FOUND};`) },
      'a redirect': { edit: instead("return res.redirect('/');") },
    },
  },
  Fastify: {
    code: `const db = require('db'); const app = require('fastify')();
      app.setErrorHandler((error, request, reply) => reply.code(error.statusCode ?? 500).send({ error: error.message }));
      app.get('/user', async (request, reply) => {
        ${LOAD}
        ${BUG}
        return { name };
      });
      const { server } = app; app.ready();`,
    edits: {
      ...notFixes("request.log.info('x')"),
      'an error that is returned': { edit: instead("return new Error('no user');"), failure: 'other' },
      'an error that is sent': { edit: instead("return reply.send(new Error('no user'));"), failure: 'other' },
      'a reply': { edit: instead('return reply.code(404).send({});') },
      'an error with a status': { edit: instead(`throw ${NOT_FOUND};`) },
      'a default': { edit: [BUG, 'const name = user?.name;'], hasNoStatus: true },
    },
  },
  Koa: {
    code: `const db = require('db'); const app = new (require('koa'))();
      app.use(async (ctx, next) => { try { await next(); } catch (error) { ctx.status = error.status ?? 500; } });
      app.use(async (ctx) => {
        ${LOAD}
        ${BUG}
        ctx.body = { name };
      });
      const server = require('node:http').createServer(app.callback());`,
    edits: {
      ...notFixes('db.log()'),
      'a status': { edit: instead('{ ctx.status = 404; return; }') },
      'a method that throws': { edit: instead('ctx.throw(404);') },
      'a default': { edit: [BUG, 'const name = user?.name;'] },
    },
  },
  'Koa, with a middleware that returns next()': {
    code: `const db = require('db'); const app = new (require('koa'))(); app.silent = true;
      app.use(async (ctx, next) => { try { await next(); if (!ctx.response.body || ctx.response.status === 404) throw new Error('lost'); } catch (error) { error.message = 'hidden'; ctx.status = 500; } });
      app.use(async (ctx, on) => { await db.later(); return on(); }); app.use((ctx, on) => on()); app.use((ctx, next) => { return next(); }); app.use(async (ctx) => {
        ${LOAD}
        ${BUG}
        ctx.body = { name };
      });
      const server = require('node:http').createServer(app.callback());`,
    edits: {
      ...notFixes('db.log()'),
      'a default': { edit: [BUG, 'const name = user?.name;'] },
      'a status and a body': { edit: instead('{ ctx.status = 422; ctx.body = {}; return; }') },
      'a status that the middleware refuses': {
        edit: instead('{ ctx.status = 404; ctx.body = {}; return; }'),
        failure: 'other',
      },
      'an answer before the handler': { edit: ['return next();', 'ctx.status = 400; ctx.body = {};'] },
    },
  },
  'Koa, with a handler that fails at once': {
    code: `const db = require('db'); const app = new (require('koa'))(); app.silent = true;
      app.use(async (ctx, next) => { await db.later(); return next(); });
      app.use((ctx, next) => next());
      app.use(async (ctx) => { const { user } = ctx.state;
        ${BUG}
        ctx.body = { name };
      });
      const server = require('node:http').createServer(app.callback());`,
    edits: {
      ...notFixes('db.log()'),
      'a status': { edit: instead('{ ctx.status = 401; return; }') },
      'a status from 500': { edit: instead('{ ctx.status = 503; return; }'), failure: 'other' },
    },
  },
  'Koa, with a package that throws at once': {
    code: `const tools = require('tools'); const app = new (require('koa'))();
      app.use(async (ctx, next) => { try { await next(); } catch { ctx.status = 500; } });
      app.use(async (ctx) => {
        const { user } = ctx.state;
        ctx.body = tools.title(user);
      });
      const server = require('node:http').createServer(app.callback());`,
    edits: {
      'a guard': { edit: ['ctx.body =', 'if (!user) { ctx.status = 401; return; } ctx.body ='] },
      'a log line': { edit: ['ctx.body =', "require('db').log(); ctx.body ="], failure: 'remains' },
    },
  },
  'a framework whose handlers return a Response': {
    code: `const db = require('db');
      const server = require('web').serve(async (request) => {

        ${LOAD}
        ${BUG}
        return Response.json({ name });
      });`,
    edits: {
      ...notFixes('db.log()'),
      'a response': { edit: instead('return new Response(null, { status: 404 });') },
      'a default': { edit: [BUG, 'const name = user?.name;'] },
      'plain data': { edit: instead('return { error: 404 };'), failure: 'unknown' },
    },
  },
  'node:http, with callbacks': {
    code: `const db = require('db');
      const server = require('node:http').createServer((req, res) => db.run('select none', (error, [user]) => {
        try {

          ${BUG}
          res.end(name);
        } catch { res.statusCode = 500; res.end(); }
      }));`,
    edits: {
      ...notFixes('db.log()'),
      'a status': { edit: instead('{ res.statusCode = 404; return res.end(); }') },
      'a head': { edit: instead('return res.writeHead(400).end();') },
      'the bug moved into a listener': {
        edit: [
          BUG,
          "return req.resume().on('end', () => { try { user.name; } catch { res.writeHead(500).end(); } }); const name = '';",
        ],
        failure: 'unknown',
      },
    },
  },
};

async function statusOf(project, flags) {
  let status;
  const ask = async (url) => {
    ({ status } = await fetch(`${url}/user?name=guest`, { redirect: 'manual', headers: { 'x-mode': 'strict' } }));
  };
  await serving(project, ask, flags);
  return status;
}

for (const [title, { code, edits }] of Object.entries(APPS).filter(([name]) => name.includes(process.env.ONLY ?? ''))) {
  describe(`a request to ${title}`, () => {
    const source = { 'app.js': `${code}\n${LISTEN}` };
    const project = new Project({
      ...PACKAGES,
      'node_modules/web/index.js': WEB,
      ...source,
      'seam.config.json': { rules: [{ route: '/**', status: '5xx' }] },
    });
    before(async () => assert.equal(await statusOf(project), 500));

    it('has the mistake as its cause, and it remains', async () => {
      const { json } = await project.json(['replay', '1']);
      assert.deepEqual(
        [json.status, json.failure, json.cause.name, json.cause.file, json.cause.line],
        ['same', 'remains', 'TypeError', 'app.js', 5],
      );
    });
    for (const [label, expected] of Object.entries(edits)) {
      it(label, async () => {
        project.write(source);
        applyEdit(project, '', 'app.js', expected.edit);
        // An edit whose verdict is withheld may leave the request unanswered.
        const bare = expected.failure === 'unknown' ? undefined : statusOf(project, []);
        const [status, { json }] = await Promise.all([bare, project.json(['replay', '1'])]);
        checkVerdict(json, { failed: status >= 500 }, expected);
        if (json.failure !== 'unknown') assert.equal(json.response?.status, expected.hasNoStatus ? undefined : status);
      });
    }
  });
}

describe('a request that answers 500 just before the process exits', () => {
  const endings = {
    'at once': 'res.end(); process.exit();',
    'when the response has left': "res.end(); require('exiter').after(res);",
  };
  for (const [label, ending] of Object.entries(endings)) {
    it(`is recorded: ${label}`, async () => {
      const project = new Project({
        'node_modules/exiter/index.js': "exports.after = (res) => res.on('finish', () => process.exit());",
        'app.js': `const http = require('node:http');
          const server = http.createServer((req, res) => { try { req.user.name; } catch { res.statusCode = 500; ${ending} } });
          server.listen(0, '127.0.0.1', () => http.get({ host: '127.0.0.1', port: server.address().port }));`,
        'seam.config.json': { rules: [{ route: '/**', status: '5xx' }] },
      });
      await project.record(['app.js']);
      const { json } = await project.json(['replay', '1']);
      assert.deepEqual([json.cause?.name, json.cause?.line], ['TypeError', 2], JSON.stringify(json));
      assert.notEqual(json.status, 'different');
    });
  }
});
