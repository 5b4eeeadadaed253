// Asking for a folder answered 500 where `index` was false and `preCompressed` was on.
export default {
  package: '@fastify/static',
  before: '5.0.1',
  after: '5.0.2',
  needs: { fastify: '3.29.5' },
  failsAt: ['index.js', 'return indexFiles.find('],
  data: { 'guides/start.txt': 'Start here.' },
  requests: [{ path: '/guides/', headers: { 'accept-encoding': 'gzip' } }],
  shows: 'callNotFound',
  app: `
const path = require('node:path');

const app = require('fastify')();
app.register(require('./'), { root: path.join(__dirname, 'data'), index: false, preCompressed: true });
app.listen(process.env.PORT, '127.0.0.1');
`,
};
