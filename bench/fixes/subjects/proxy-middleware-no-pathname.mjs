// A URL in which `url.parse` finds no path ended the process, where a glob chose what to proxy.
export default {
  package: 'http-proxy-middleware',
  before: '3.0.2',
  after: '3.0.3',
  batch: 2,
  needs: { express: '4.21.2' },
  failsAt: ['dist/path-filter.js', 'const matches = micromatch('],
  upstream: (_req, res) => res.end('from upstream'),
  requests: [{ path: '/api/users' }, { path: '//ada@localhost' }],
  shows: 'not found',
  app: `
const express = require('express');
const { createProxyMiddleware } = require('./');

const app = express();
app.use(createProxyMiddleware({ target: process.env.UPSTREAM_URL, pathFilter: '/api/**' }));
app.use((req, res) => res.status(404).json({ error: 'not found' }));
app.listen(process.env.PORT, '127.0.0.1');
`,
};
