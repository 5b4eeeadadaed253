// Filtering a collection answered 500 where a row held null in the filtered field.
export default {
  package: 'json-server',
  before: '0.9.6',
  after: '0.10.0',
  failsAt: ['lib/server/router/plural.js', 'if (isRange) {'],
  data: { 'db.json': '{"posts":[{"id":1,"author":"ada"},{"id":2,"author":null},{"id":3,"author":"bob"}]}' },
  requests: [{ path: '/posts?author=bob' }],
  shows: 'bob',
  app: `
const jsonServer = require('./');

const server = jsonServer.create();
server.use(jsonServer.defaults({ logger: false }));
server.use(jsonServer.router('data/db.json'));
server.listen(process.env.PORT, '127.0.0.1');
`,
};
