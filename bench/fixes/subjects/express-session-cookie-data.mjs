// A session could not be made where the cookie's options had a `data` key.
export default {
  package: 'express-session',
  before: '1.16.0',
  after: '1.16.1',
  batch: 2,
  needs: { express: '4.21.2', 'connect-redis': '6.1.3', ioredis: '5.4.1' },
  failsAt: ['session/cookie.js', 'this[key] = options[key]'],
  requests: [{ method: 'POST', path: '/visits' }],
  shows: 'visits',
  app: `
const express = require('express');
const Redis = require('ioredis');
const session = require('./');
const RedisStore = require('connect-redis')(session);

const store = new RedisStore({ client: new Redis(process.env.REDIS_URL), prefix: 'seam-fixes:counts:' });
const cookie = { maxAge: 60000, data: { shop: 'north' } };
const app = express();
app.use(session({ store, cookie, secret: 'not a real secret', resave: false, saveUninitialized: false }));
app.post('/visits', (req, res) => {
  req.session.visits = (req.session.visits ?? 0) + 1;
  res.status(201).json({ visits: req.session.visits });
});
app.listen(process.env.PORT, '127.0.0.1');
`,
};
