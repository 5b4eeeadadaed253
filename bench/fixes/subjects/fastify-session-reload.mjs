// Reloading a session with a callback swapped its store and its request.
export default {
  package: '@fastify/session',
  before: '11.1.1',
  after: '11.1.2',
  batch: 2,
  needs: { fastify: '5.2.1', '@fastify/cookie': '11.0.2' },
  failsAt: ['lib/session.js', 'this[requestKey].session = new Session(this[requestKey],'],
  requests: [
    { method: 'POST', path: '/cart' },
    { method: 'PUT', path: '/cart' },
  ],
  shows: 'items',
  app: `
const app = require('fastify')();
app.register(require('@fastify/cookie'));
app.register(require('./'), { secret: 'not a real secret, but long enough', cookie: { secure: false } });
app.post('/cart', async (request) => {
  request.session.items = 1;
  return { ok: true };
});
app.put('/cart', async (request) => {
  await new Promise((resolve) => request.session.reload(resolve));
  request.session.items += 1;
  await request.session.save();
  return { items: request.session.items };
});
app.listen({ port: process.env.PORT, host: '127.0.0.1' });
`,
};
