const express = require('express');
const { Pool } = require('pg');
const { Stock } = require('./stock.js');

const pool = new Pool({ connectionString: process.env.PG_URL, max: 8 });
const stock = new Stock(pool);
const app = express();

app.post('/reservations', express.json(), async (req, res) => {
  const { sku, quantity } = req.body ?? {};
  if (typeof sku !== 'string' || !Number.isInteger(quantity) || quantity < 1) {
    return res.status(422).json({ error: 'a sku and a quantity are needed' });
  }
  const reservation = await stock.reserve(sku, quantity);
  if (reservation) res.status(201).json({ id: reservation.id });
  else res.status(409).json({ error: 'sold out' });
});

app.use((error, _req, res, _next) => {
  console.error(`request failed: ${error.name}: ${error.message}`);
  res.status(error.status ?? 500).json({ error: error.name });
});

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});

process.once('SIGTERM', () => server.close(() => pool.end()));
