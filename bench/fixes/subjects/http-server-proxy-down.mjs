// A proxy target that hung up ended the process.
export default {
  package: 'http-server',
  before: '0.11.2',
  after: '0.12.0',
  failsAt: ['lib/http-server.js', 'proxy.web(req, res, {'],
  data: { 'index.html': '<h1>Home</h1>' },
  upstream: (req) => req.socket.destroy(),
  requests: [{ path: '/api/users' }],
  app: `
const { createServer } = require('./');

createServer({ root: 'data', proxy: process.env.UPSTREAM_URL }).listen(process.env.PORT, '127.0.0.1');
`,
};
