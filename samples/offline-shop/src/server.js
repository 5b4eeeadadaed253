// The shop's back end.
const { randomUUID } = require('node:crypto');
const { gzipSync } = require('node:zlib');
const express = require('express');

const PRODUCTS = [
  { sku: 'tea', name: 'Green tea', cents: 450 },
  { sku: 'honey', name: 'Heather honey', cents: 790 },
];
const sessions = new Set();
const app = express().use(express.json());

app.post('/api/login', (req, res) => {
  const accessToken = randomUUID();
  sessions.add(`Bearer ${accessToken}`);
  res.json({ user: req.body.user, accessToken });
});

app.use((req, res, next) => (sessions.has(req.get('authorization')) ? next() : res.sendStatus(401)));

app.get('/api/products', (_req, res) => {
  res
    .type('json')
    .set('content-encoding', 'gzip')
    .send(gzipSync(JSON.stringify(PRODUCTS)));
});

app.post('/api/quotes', (req, res) => {
  const { name, cents } = PRODUCTS.find(({ sku }) => sku === req.body.sku);
  res.json({ name, total: cents * req.body.quantity });
});

const server = app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  console.log(`Back end at http://127.0.0.1:${server.address().port}`);
});
