// A path with a broken percent escape was a 500, and is now a 400.
export default {
  package: 'serve-handler',
  before: '3.2.2',
  after: '3.2.3',
  failsAt: ['src/index.js', 'const relativePath = decodeURIComponent('],
  data: { 'index.html': '<h1>Home</h1>' },
  requests: [{ path: '/sale-50%', headers: { accept: 'application/json' } }],
  shows: 'bad_request',
  app: `
const http = require('node:http');
const handler = require('./');

const server = http.createServer(async (req, res) => {
  try {
    await handler(req, res, { public: 'data' });
  } catch (error) {
    console.error(error);
    res.statusCode = 500;
    res.end('Internal Server Error');
  }
});
server.listen(process.env.PORT, '127.0.0.1');
`,
};
