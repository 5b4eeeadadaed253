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
        const [status, { json }] = await Promise.all([statusOf(project, []), project.json(['replay', '1'])]);
        checkVerdict(json, { failed: status >= 500 }, expected);
        if (json.failure !== 'unknown') assert.equal(json.response?.status, expected.hasNoStatus ? undefined : status);
      });
    }
  });
}
