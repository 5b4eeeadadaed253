// With an external store, `ctx.session` was undefined in middleware that ran before the session's own.
export default {
  package: 'koa-session',
  before: '5.12.0',
  after: '5.12.2',
  batch: 2,
  needs: { koa: '2.15.3', ioredis: '5.4.1' },
  failsAt: ['lib/context.js', 'if (!this.store) this.initFromCookie();'],
  requests: [{ path: '/' }],
  shows: 'Hello, guest',
  app: `
const Koa = require('koa');
const Redis = require('ioredis');
const session = require('./');

const redis = new Redis(process.env.REDIS_URL, { keyPrefix: 'seam-fixes:guests:' });
const store = {
  get: async (id) => JSON.parse(await redis.get(id)),
  set: (id, value) => redis.set(id, JSON.stringify(value), 'EX', 60),
  destroy: (id) => redis.del(id),
};
const app = new Koa();
app.keys = ['not a real secret'];
app.use(async (ctx, next) => {
  ctx.state.user = ctx.session.user ?? 'guest';
  await next();
});
app.use(session({ store }, app));
app.use((ctx) => {
  ctx.body = 'Hello, ' + ctx.state.user;
});
app.listen(process.env.PORT, '127.0.0.1');
`,
};
