// The table's name went into the SQL unquoted, so a name with a hyphen was a syntax error.
export default {
  package: 'rate-limiter-flexible',
  before: '3.0.0',
  after: '3.0.1',
  needs: { koa: '2.15.3', pg: '8.13.1' },
  failsAt: ['lib/RateLimiterPostgres.js', 'const expireQ = forceExpire'],
  requests: [{ path: '/quote' }],
  shows: 'price',
  app: `
const Koa = require('koa');
const { Client } = require('pg');
const { RateLimiterPostgres } = require('./');

const storeClient = new Client(process.env.PG_URL);
const limiter = new RateLimiterPostgres({ storeClient, tableName: 'by-ip', tableCreated: true, points: 5 });
const app = new Koa();
app.use(async (ctx) => {
  await limiter.consume(ctx.ip);
  ctx.body = { price: 12 };
});
storeClient
  .connect()
  .then(() => storeClient.query('create temporary table "by-ip" (key text primary key, points int, expire bigint)'))
  .then(() => app.listen(process.env.PORT, '127.0.0.1'));
`,
};
