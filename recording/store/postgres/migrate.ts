import { newerFormat } from '../database.js';
import { MIGRATIONS } from './schema.js';

export type Query = <Row extends unknown[]>(text: string, values?: unknown[]) => Promise<Row[]>;

/** By the catalog, which every role may read, and which shows another session's commit at once. */
async function formatOf(query: Query, schema: string): Promise<[version: number, usableFrom: number]> {
  const found = await query(
    `SELECT 1 FROM pg_proc p JOIN pg_namespace n ON n.oid = pronamespace WHERE nspname = $1 AND proname = 'seam_format'`,
    [schema],
  );
  return found.length === 0 ? [0, 0] : (await query<[number, number]>(`SELECT * FROM "${schema}".seam_format()`))[0];
}

/** Brings the tables to the latest format, in one transaction. Where they are there, it needs no right to write. */
export async function migrate(query: Query, schema: string, name: string, migrations = MIGRATIONS): Promise<void> {
  const [found, usableFrom] = await formatOf(query, schema);
  if (usableFrom > migrations.length) throw newerFormat(name, found, migrations.length);
  if (found >= migrations.length) return;

  // The lock must not outlive a client whose connection went silent.
  await query(`BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '10s'`);
  await query(`SELECT pg_advisory_xact_lock(hashtext('seam-agent migration'), hashtext($1))`, [schema]);
  const isThere = (await query('SELECT 1 FROM pg_namespace WHERE nspname = $1', [schema])).length > 0;
  const [version] = await formatOf(query, schema);
  // IF NOT EXISTS would ask for the right to create a schema even where it exists.
  if (!isThere) await query(`CREATE SCHEMA "${schema}"`);
  for (let next = version + 1; next <= migrations.length; next++) {
    await query(`${migrations[next - 1](`"${schema}"`)}; UPDATE "${schema}".format SET version = ${next}`);
  }
  await query('COMMIT');
}
