const express = require('express');
const { OrderService } = require('./src/orders.js');
const { PriceRepository } = require('./src/prices.js');

const orders = new OrderService(new PriceRepository());

async function postOrder(request, response) {
  response.json(await orders.checkout(request.body));
}

const app = express();
app.use(express.json());
app.post('/orders', postOrder);
app.post('/refunds', async (request, response) => response.json(await orders.refund(request.body)));
app.use((error, _request, response, _next) => response.status(422).json({ error: error.name }));

const server = app.listen(0, '127.0.0.1', () => console.log(`ready on port ${server.address().port}`));
