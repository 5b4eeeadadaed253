// An Express app whose requests fail in each of the usual ways.
import assert from 'node:assert/strict';
import { Project } from '../support/project.mjs';

export const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
export const NO_ITEMS = "Cannot read properties of undefined (reading 'items')";

const ORDERS = `const ORDERS = new Map([['1', { items: [{ cents: 5 }] }]]);
function total(id) {
  const order = ORDERS.get(id);
  return order.items.reduce((sum, item) => sum + item.cents, 0);
}
module.exports = { total, has: (id) => ORDERS.has(id) };
`;

const APP = `const money = require('money');
const { total } = require('./src/orders.js');
const app = require('express')();
app.get('/orders/:id', (req, res) => {
  try {
    res.json({ total: total(req.params.id) });
  } catch (error) {
    res.status(500).json({ error: error.stack });
  }
});
app.get('/invoices/:id', (req, res) => res.json(total(req.params.id)));
app.get('/pay/:amount', (req, res) => res.json(money.parse(req.params.amount)));
app.get('/ship/:id', (req) => { throw new RangeError(\`order \${req.params.id} has no address\`); });
app.get('/bill/:id', (req) => { throw new RangeError(\`order \${req.params.id} has no address\`); });
app.get('/down', money.down);
const server = app.listen(0, '127.0.0.1', async () => {
  for (const path of process.argv.slice(2)) {
    const headers = path === '/orders/7' ? { traceparent: '00-${TRACE}-00f067aa0ba902b7-01' } : {};
    await (await fetch(\`http://127.0.0.1:\${server.address().port}\${path}\`, { headers })).text();
  }
  server.close();
  server.closeAllConnections();
});
`;

const MONEY = `exports.parse = (text) => { throw new SyntaxError('no amount: ' + text); };
exports.down = (req, res) => res.sendStatus(503);`;

/** A project with a recording of a request for each path. */
export async function shopAfter(paths) {
  const project = new Project({
    'app.js': APP,
    'src/orders.js': ORDERS,
    'node_modules/money/index.js': MONEY,
    'seam.config.json': { rules: [{ route: '/**', history: 100 }] },
  });
  const { exit, stderr } = await project.record(['app.js', ...paths]);
  assert.equal(exit, 0, stderr);
  return project;
}
