// An array was sent to PostgreSQL as JSON, which a `text[]` column refused.
export default {
  package: 'knex',
  before: '2.4.0',
  after: '2.4.1',
  needs: { express: '4.21.2', pg: '8.13.1' },
  failsAt: ['lib/client.js', 'value = JSON.stringify(value);'],
  requests: [
    {
      method: 'POST',
      path: '/posts',
      headers: { 'content-type': 'application/json' },
      body: '{"title":"Tea","tags":["green","hot"]}',
    },
  ],
  shows: '201',
  app: `
const express = require('express');

// A temporary table lives in one connection.
const db = require('./')({ client: 'pg', connection: process.env.PG_URL, pool: { min: 1, max: 1 } });
const app = express();
app.post('/posts', express.json(), async (req, res, next) => {
  try {
    await db('posts').insert({ title: req.body.title, tags: req.body.tags });
    res.status(201).json({ title: req.body.title });
  } catch (error) {
    next(error);
  }
});
db.raw('create temporary table posts (title text, tags text[])').then(() => app.listen(process.env.PORT, '127.0.0.1'));
`,
};
