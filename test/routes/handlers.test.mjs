import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { APPS, PACKAGES } from './apps.mjs';
import { serving } from './server.mjs';

const projectOf = (app, rule) =>
  new Project({ ...PACKAGES, 'app.js': app, 'seam.config.json': { rules: [{ route: '/**', ...rule }] } });

async function recorded(app, path) {
  const project = projectOf(app);
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"quantity":2}' };
  await serving(project, async (url) => (await fetch(url + path, request)).text());
  return project;
}

const verdictOf = async (project) => (await project.json(['verify'])).json.results[0];

describe('the replay of a request', { concurrency: 2 }, () => {
  it('differs where middleware no longer waits for the rest', async () => {
    const project = await recorded(APPS.koa, '/orders/1');
    project.edit('app.js', 'JSON.parse(text);\n      await next();', 'JSON.parse(text);\n      next();');
    const verdict = await verdictOf(project);
    assert.equal(verdict.status, 'different');
    assert.match(JSON.stringify(verdict.differences), /ended without waiting for next\(/);
  });

  it('is incomplete where an error handler has another number of parameters', async () => {
    const project = await recorded(APPS.express, '/orders/gone');
    project.edit('app.js', '(error, req, res, next)', '(error, req, res)');
    const verdict = await verdictOf(project);
    assert.equal(verdict.status, 'incomplete');
    assert.match(JSON.stringify(verdict), /had 4 parameters and has 3/);
  });

  it('says that it cannot check a changed path', async () => {
    const project = await recorded(APPS.express, '/orders/1');
    project.edit('app.js', '/orders/:id', '/order/:id');
    assert.match((await project.cli(['verify'])).stdout, /an edit to a route's path, schema or middleware list is not/);
  });

  it('is the same where a handler no longer returns its response', async () => {
    const project = await recorded(APPS.express, '/orders/gone');
    project.edit(
      'app.js',
      'res.status(500).json({ error: error.name })',
      '{ res.status(500).json({ error: error.name }); }',
    );
    const { status, notes } = await verdictOf(project);
    assert.deepEqual([status, notes], ['same', []]);
  });

  it('throws what a callback threw into the event loop', async () => {
    const app = `const server = require('node:http').createServer((req, res) => {
        require('node:fs').readFile(__filename, (error, bytes) => res.end(bytes.missing.text));
      }).listen(0, '127.0.0.1', () => fetch('http://127.0.0.1:' + server.address().port));`;
    const project = projectOf(app, { exception: 'TypeError' });
    assert.equal((await project.record(['app.js'])).exit, 1);
    const { status, outcome, error } = await verdictOf(project);
    assert.deepEqual([status, outcome, error.name], ['same', 'threw', 'TypeError']);
  });

  it('is the same where its own code made a plain cookie', async () => {
    const app = `const app = require('express')();
      app.post('/', (req, res) => { res.cookie('prefs', 'lang-' + req.query.l); res.cookie('page', '/p/' + req.query.l); res.end(); });
      require('listen').listen(require('node:http').createServer(app));`;
    assert.equal((await verdictOf(await recorded(app, '/?l=de'))).status, 'same');
  });
});
