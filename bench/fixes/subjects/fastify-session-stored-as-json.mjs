// A session that came back from a store as plain JSON had no `isExpired` to call.
export default {
  package: 'fastify-session',
  before: '3.1.0',
  after: '3.2.0',
  needs: { fastify: '2.15.3', 'fastify-cookie': '3.6.1', ioredis: '5.4.1' },
  failsAt: ['lib/fastifySession.js', 'if (session.isExpired()) {'],
  requests: [{ method: 'POST', path: '/login' }, { path: '/me' }],
  shows: 'ada',
  app: `
const Redis = require('ioredis');

const redis = new Redis(process.env.REDIS_URL, { keyPrefix: 'seam-fixes:logins:' });
const store = {
  get: (id, done) => redis.get(id, (error, json) => done(error, JSON.parse(json))),
  set: (id, session, done) => redis.set(id, JSON.stringify(session), 'EX', 60, done),
  destroy: (id, done) => redis.del(id, done),
};
const app = require('fastify')();
app.register(require('fastify-cookie'));
app.register(require('./'), { store, secret: 'not a real secret, but long enough', cookie: { secure: false } });
app.post('/login', async (request) => {
  request.session.user = 'ada';
  return { ok: true };
});
app.get('/me', async (request) => ({ user: request.session.user }));
app.listen(process.env.PORT, '127.0.0.1');
`,
};
