// A full-text search answered 500 where `q` was given twice.
export default {
  package: 'json-server',
  before: '0.9.4',
  after: '0.9.5',
  batch: 2,
  failsAt: ['lib/server/router/plural.js', 'q = q.toLowerCase()'],
  data: { 'db.json': '{"posts":[{"id":1,"title":"Green tea"},{"id":2,"title":"Coffee"}]}' },
  requests: [{ path: '/posts?q=tea&q=tea' }],
  shows: 'Green tea',
  app: `
const jsonServer = require('./');

const server = jsonServer.create();
server.use(jsonServer.defaults());
server.use(jsonServer.router('data/db.json'));
server.listen(process.env.PORT, '127.0.0.1');
`,
};
