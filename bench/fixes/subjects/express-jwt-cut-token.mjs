// A token whose payload was not JSON answered 500, and is now a 401.
const parts = ['{"alg":"HS256","typ":"JWT"}', '{"sub":"ad', 'signature'];
const token = parts.map((part) => Buffer.from(part).toString('base64url')).join('.');

export default {
  package: 'express-jwt',
  before: '5.0.0',
  after: '5.1.0',
  batch: 3,
  needs: { express: '4.21.2' },

  failsAt: ['lib/index.js', 'var dtoken = jwt.decode('],
  requests: [{ path: '/orders', headers: { authorization: `Bearer ${token}` } }],
  shows: 'invalid_token',
  app: `
const express = require('express');
const jwt = require('./');

const app = express();
app.get('/orders', jwt({ secret: 'not a real secret' }), (req, res) => res.json({ user: req.user.sub, orders: [] }));
app.use((error, req, res, next) => {
  if (error.name !== 'UnauthorizedError') return next(error);
  res.status(401).json({ error: error.code });
});
app.listen(process.env.PORT, '127.0.0.1');
`,
};
