import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import pg from 'pg';
import { isReachable, Relay } from '../support/relay.mjs';
import { post, runDemo, Sample, step } from '../support/sample.mjs';

const DATABASE = process.env.PG_URL || 'postgres://postgres@127.0.0.1:5432/test';
const MAX_SALES = 20;
const BUYERS = 12;
const IN_STOCK = 5;

/** The tables live in a schema of their own, which is dropped afterwards. */
async function withTables(work) {
  if (!(await isReachable(DATABASE))) {
    throw new Error(`PostgreSQL is not at ${new URL(DATABASE).host}: start it, or set PG_URL.`);
  }
  const schema = `seam_sample_${randomBytes(6).toString('hex')}`;
  const db = new pg.Client(DATABASE);
  await db.connect();
  try {
    await db.query(`create schema ${schema}; set search_path = ${schema}`);
    await db.query(fs.readFileSync(new URL('schema.sql', import.meta.url), 'utf8'));
    await work(db, schema);
  } finally {
    await db.query(`drop schema if exists ${schema} cascade`).finally(() => db.end());
  }
}

async function sellUntilOversold(origin, db) {
  step(`Letting ${BUYERS} buyers race for ${IN_STOCK} kettles, until too many are sold`);
  for (let sale = 1; sale <= MAX_SALES; sale++) {
    const sku = `kettle-${sale}`;
    await db.query('insert into stock values ($1, $2)', [sku, IN_STOCK]);
    await Promise.all(Array.from({ length: BUYERS }, () => post(`${origin}/reservations`, { sku, quantity: 1 })));
    const { rowCount: sold } = await db.query('select from reservations where sku = $1', [sku]);
    if (sold > IN_STOCK) return console.log(`Sale ${sale} sold ${sold} of ${IN_STOCK}`);
  }
  throw new Error(`None of ${MAX_SALES} sales was oversold: the bug seems to be fixed.`);
}

await runDemo(async () => {
  const sample = new Sample(import.meta.dirname);
  await withTables(async (db, schema) => {
    const relay = await Relay.to(DATABASE);
    const env = { PG_URL: relay.url, PGOPTIONS: `-c search_path=${schema}` };
    await sample.record((origin) => sellUntilOversold(origin, db), env);
    step("Dropping the tables, and cutting the service's route to PostgreSQL");
    relay.cut();
  });
  await sample.replayFailure();
});
