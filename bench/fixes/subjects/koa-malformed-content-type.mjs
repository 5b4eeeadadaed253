// Reading the charset of a malformed Content-Type answered 500.
export default {
  package: 'koa',
  before: '2.0.0-alpha.7',
  after: '2.0.0-alpha.8',
  batch: 3,
  failsAt: ['lib/request.js', 'return contentType.parse(type)'],
  requests: [{ method: 'POST', path: '/imports', headers: { 'content-type': 'text/csv; utf-8' }, body: 'a,b' }],
  shows: 'latin1',
  app: `
const Koa = require('./');

const app = new Koa();
app.use(async (ctx) => {
  const charset = ctx.request.charset || 'latin1';
  ctx.status = 202;
  ctx.body = { charset, bytes: ctx.request.length };
});
app.listen(process.env.PORT, '127.0.0.1');
`,
};
