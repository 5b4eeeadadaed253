const { AsyncLocalStorage } = require('node:async_hooks');
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const { Readable } = require('node:stream');
const { pipeline } = require('node:stream/promises');
const express = require('express');
const { Client } = require('pg');
const { request } = require('./kit.cjs');

const db = new Client(process.env.PG_URL);
const context = new AsyncLocalStorage();

class HttpError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

function withTenant(req, res, next) {
  const tenant = req.get('x-tenant');
  if (!tenant) return next(new HttpError(400, 'no tenant'));
  res.locals.plan = tenant === 'north' ? 'pro' : 'free';
  context.run({ tenant }, next);
}

async function createNote(req, res) {
  const { text, ...extra } = req.body;
  if (typeof text !== 'string') throw new HttpError(422, `unknown fields: ${Object.keys(extra)}`);
  const insert = 'insert into notes (tenant, text) values ($1, $2) returning id, text';
  const { rows } = await db.query(insert, [context.getStore().tenant, text]);
  const etag = createHash('sha1').update(text).digest('base64url');
  res.status(201).set('etag', etag).location(`${req.baseUrl}/${rows[0].id}`);
  res.json({ ...rows[0], plan: res.locals.plan });
}

async function exportNotes(req, res) {
  const { rows } = await db.query('select id, text from notes order by id limit $1', [req.query.limit ?? 10]);
  function* lines() {
    yield 'id,text\n';
    for (const { id, text } of rows) yield `${id},${text}\n`;
  }
  res.type('csv');
  await pipeline(Readable.from(lines()), res);
}

function upload(req, res, next) {
  const chunks = [];
  req.on('data', (chunk) => chunks.push(chunk));
  req.on('error', next);
  req.on('end', () => res.send({ name: req.params.name, bytes: Buffer.concat(chunks).length }));
}

function countNotes(_req, res, next) {
  db.query('select count(*)::int from notes')
    .then(({ rows }) => res.json(rows[0]))
    .catch(next);
}

function renderError(error, req, res, _next) {
  res.status(error instanceof HttpError ? error.status : 500).json({ error: error.message, path: req.path });
}

async function main() {
  await db.connect();
  await db.query('create temp table notes (id serial, tenant text, text text)');
  const notes = express.Router().post('/', express.json(), createNote).get('/', exportNotes).put('/:name', upload);
  notes.get('/count', countNotes);
  const server = express().use('/notes', withTenant, notes).use(renderError).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const headers = { 'x-tenant': 'north' };
  await request(server, '/notes', { headers, json: { text: 'order tea' } });
  await request(server, '/notes', { headers, json: { txet: 'oops' } });
  await request(server, '/notes?limit=5', { headers });
  await request(server, '/notes/plan.txt', { headers, method: 'PUT', body: 'x'.repeat(200_000) });
  await request(server, '/notes/count', { headers });
  await request(server, '/notes');
  server.close();
}

main().finally(() => db.end());
