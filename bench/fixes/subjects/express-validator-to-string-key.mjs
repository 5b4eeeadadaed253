// A field that held an object with a `toString` key answered 500, and is now an invalid value.
export default {
  package: 'express-validator',
  before: '6.9.2',
  after: '6.10.0',
  batch: 3,
  needs: { express: '4.21.2' },

  failsAt: ['src/utils.js', 'return value.toString();'],
  requests: [
    {
      method: 'POST',
      path: '/users',
      headers: { 'content-type': 'application/json' },
      body: '{"email":{"toString":"ada"}}',
    },
  ],
  shows: 'Invalid value',
  app: `
const express = require('express');
const { body, validationResult } = require('./');

const app = express();
app.post('/users', express.json(), body('email').isEmail(), (req, res) => {
  const errors = validationResult(req);
  if (!errors.isEmpty()) return res.status(422).json({ errors: errors.array() });
  res.status(201).json({ email: req.body.email });
});
app.listen(process.env.PORT, '127.0.0.1');
`,
};
