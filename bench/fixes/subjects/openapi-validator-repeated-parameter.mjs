// A list parameter with `explode: false` answered 500 where the query had already made it an array.
const spec = {
  openapi: '3.0.3',
  info: { title: 'Pets', version: '1' },
  paths: {
    '/pets': {
      get: {
        parameters: [
          {
            name: 'tags',
            in: 'query',
            style: 'form',
            explode: false,
            schema: { type: 'array', items: { type: 'string' } },
          },
        ],
        responses: { 200: { description: 'The pets' } },
      },
    },
  },
};

export default {
  package: 'express-openapi-validator',
  before: '4.12.9',
  after: '4.12.10',
  needs: { express: '4.21.2' },
  failsAt: ['dist/middlewares/parsers/req.parameter.mutator.js', 'const value = req[field][name].split(delimiter);'],
  data: { 'api.json': JSON.stringify(spec) },
  requests: [{ path: '/pets?tags=cat&tags=dog' }],
  shows: 'dog',
  app: `
const express = require('express');
const validator = require('./');

const app = express();
app.use(validator.middleware({ apiSpec: 'data/api.json' }));
app.get('/pets', (req, res) => res.json({ tags: req.query.tags }));
app.use((error, req, res, next) => res.status(error.status ?? 500).json({ message: error.message }));
app.listen(process.env.PORT, '127.0.0.1');
`,
};
