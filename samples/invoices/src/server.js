const express = require('express');
const { CustomerStore, TaxOffice } = require('./gateways.js');
const { InvoiceService, RejectedOrder } = require('./invoices.js');

const invoices = new InvoiceService(new CustomerStore(), new TaxOffice());
const app = express();

app.post('/invoices', express.json(), async (req, res) => {
  res.status(201).json(await invoices.issue(req.body));
});

app.use((error, _req, res, _next) => {
  if (error instanceof RejectedOrder) return res.status(422).json({ error: error.message });
  console.error(`request failed: ${error.message}`);
  res.status(error.status ?? 500).json({ error: 'the invoice was not issued' });
});

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});

process.once('SIGTERM', () => server.close());
