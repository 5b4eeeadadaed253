// `res.location` threw where it was given a URL object.
export default {
  package: 'express',
  before: '4.19.0',
  after: '4.19.1',
  needs: { mysql2: '3.11.5' },
  failsAt: ['lib/response.js', 'var lowerLoc = '],
  requests: [{ path: '/go/docs' }],
  shows: '/manual?from=docs',
  app: `
const mysql = require('mysql2/promise');
const express = require('./');

const pool = mysql.createPool(process.env.MYSQL_URL);
const FIND = "select target from (select 'docs' as code, '/manual' as target) as links where code = ?";
const app = express();
app.get('/go/:code', async (req, res, next) => {
  try {
    const [[link]] = await pool.query(FIND, [req.params.code]);
    const url = new URL(link.target, 'https://example.com');
    url.searchParams.set('from', req.params.code);
    res.status(302).location(url).end();
  } catch (error) {
    next(error);
  }
});
app.use((error, req, res, next) => res.status(500).json({ error: 'internal' }));
app.listen(process.env.PORT, '127.0.0.1');
`,
};
