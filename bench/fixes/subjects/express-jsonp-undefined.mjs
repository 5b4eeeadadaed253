// `res.jsonp(undefined)` answered 500 where the request named a callback.
export default {
  package: 'express',
  before: '4.17.1',
  after: '4.17.2',
  batch: 2,
  needs: { pg: '8.13.1' },
  failsAt: ['lib/response.js', 'callback = callback.replace('],
  requests: [{ path: '/users/7?callback=show' }],
  shows: 'typeof show',
  app: `
const { Pool } = require('pg');
const express = require('./');

const pool = new Pool({ connectionString: process.env.PG_URL });
const FIND = "select * from (values (1, 'ada')) as users (id, name) where id = $1";
const app = express();
app.get('/users/:id', async (req, res, next) => {
  try {
    const { rows } = await pool.query(FIND, [req.params.id]);
    res.jsonp(rows[0]);
  } catch (error) {
    next(error);
  }
});
app.listen(process.env.PORT, '127.0.0.1');
`,
};
