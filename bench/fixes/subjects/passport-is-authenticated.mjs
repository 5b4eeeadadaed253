// `req.isAuthenticated` was missing on a route that `authenticate` had not seen.
export default {
  package: 'passport',
  before: '0.5.2',
  after: '0.5.3',
  batch: 3,
  needs: { express: '4.21.2' },

  failsAt: ['lib/middleware/initialize.js', 'if (options.userProperty) {'],
  requests: [{ path: '/greeting' }],
  shows: 'Hello, guest',
  app: `
const express = require('express');
const passport = require('./');

const app = express();
app.use(passport.initialize());
app.get('/greeting', (req, res) => {
  res.json({ greeting: 'Hello, ' + (req.isAuthenticated() ? req.user.name : 'guest') });
});
app.listen(process.env.PORT, '127.0.0.1');
`,
};
