// An empty upstream body that was marked as gzip answered 500 where the response was decorated.
export default {
  package: 'express-http-proxy',
  before: '1.1.0',
  after: '1.2.0',
  batch: 3,
  needs: { express: '4.21.2' },

  failsAt: ['app/steps/decorateUserRes.js', 'return (isResGzipped(res)) ?'],
  upstream: (_req, res) => res.writeHead(200, { 'content-encoding': 'gzip', 'content-length': 0 }).end(),
  requests: [{ path: '/api/notes' }],
  app: `
const express = require('express');
const proxy = require('./');

const userResDecorator = (upstream, data) => data.toString().replaceAll('/internal/', '/api/');
const app = express();
app.use('/api', proxy(process.env.UPSTREAM_URL, { userResDecorator }));
app.listen(process.env.PORT, '127.0.0.1');
`,
};
