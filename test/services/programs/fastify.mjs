import Fastify from 'fastify';
import mysql from 'mysql2/promise';
import { request } from './kit.cjs';

const app = Fastify();
app.decorate('db', await mysql.createConnection(process.env.MYSQL_URL));
app.decorateRequest('depot', null);

async function findDepot(req, reply) {
  const [depots] = await this.db.query('select * from depots where code = ?', [req.params.depot]);
  if (depots.length === 0) return reply.code(404).send({ unknown: req.params.depot });
  req.depot = depots[0];
}

async function addParcel({ depot, body, log }, reply) {
  const [{ insertId }] = await this.db.execute('insert into parcels (label) values (?)', [body.label]);
  log.info({ insertId }, 'parcel added');
  reply.code(201).header('x-depot', depot.code);
  return { id: insertId, city: depot.city, express: body.express };
}

function stampVersion(_req, reply, payload, done) {
  done(null, reply.statusCode < 400 ? payload.replace(/}$/, ',"version":2}') : payload);
}

function onError(error, _req, reply) {
  if (error.validation) reply.status(400).send({ problems: error.validation.map(({ message }) => message) });
  else reply.status(error.code === 'ER_DUP_ENTRY' ? 409 : 500).send({ errno: error.errno });
}

const properties = { label: { type: 'string' }, express: { type: 'boolean', default: false } };
const schema = { body: { type: 'object', required: ['label'], properties } };
app.setErrorHandler(onError);
app.post('/:depot/parcels', { schema, preHandler: findDepot, onSend: stampVersion }, addParcel);

await app.db.query("create temporary table depots select 'osl' as code, 'Oslo' as city");
await app.db.query('create temporary table parcels (id serial, label varchar(20) unique)');
await app.listen({ host: '127.0.0.1', port: 0 });
await request(app.server, '/osl/parcels', { json: { label: 'P-1' } });
await request(app.server, '/osl/parcels', { json: { label: 'P-1', express: true } });
await request(app.server, '/osl/parcels', { json: {} });
await request(app.server, '/rix/parcels', { json: { label: 'P-2' } });
await app.close();
await app.db.end();
