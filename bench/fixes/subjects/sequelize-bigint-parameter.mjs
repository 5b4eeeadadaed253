// A query with a bigint parameter rejected where `logQueryParameters` was on.
export default {
  package: 'sequelize',
  before: '6.12.5',
  after: '6.13.0',
  batch: 3,
  needs: { pg: '8.13.1' },
  rule: { method: 'example.cjs::nextId', exception: '*' },
  failsAt: ['dist/lib/dialects/abstract/query.js', 'paramStr = parameters.map('],
  app: `
const { QueryTypes, Sequelize } = require('./');

const db = new Sequelize(process.env.PG_URL, { logQueryParameters: true, logging: (line) => console.error(line) });

async function nextId(id) {
  const [row] = await db.query('select $1::bigint + 1 as id', { bind: [id], type: QueryTypes.SELECT });
  return row;
}
db.authenticate()
  .then(() => nextId(9007199254740993n))
  .then((row) => console.log(JSON.stringify(row)))
  .then(() => db.close());
`,
};
