import { Transform, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import QueryStream from 'pg-query-stream';
import { report, scratch } from './kit.cjs';

const pool = new pg.Pool({ connectionString: process.env.PG_URL, max: 3, options: `-c search_path=${scratch}` });

class InsufficientFunds extends Error {
  name = 'InsufficientFunds';
}

async function inTransaction(work) {
  const client = await pool.connect();
  try {
    await client.query('begin');
    const result = await work(client);
    await client.query('commit');
    return result;
  } catch (error) {
    await client.query('rollback');
    throw error;
  } finally {
    client.release();
  }
}

async function transfer(from, to, cents) {
  const move = 'update accounts set cents = cents + $2 where id = $1 returning cents';
  try {
    return await inTransaction(async (client) => {
      const debit = await client.query(move, [from, -cents]);
      const { rowCount } = await client.query({ name: 'move', text: move, values: [to, cents] });
      if (rowCount === 0) throw new RangeError(`no account ${to}`);
      return { left: Number(debit.rows[0].cents) };
    });
  } catch (error) {
    if (error instanceof pg.DatabaseError && error.code === '23514') {
      throw new InsufficientFunds(`${error.constraint} stops account ${from}`, { cause: error });
    }
    throw error;
  }
}

async function profile(id) {
  const [account, totals, audit] = await Promise.allSettled([
    pool.query('select * from accounts where id = $1', [id]),
    pool.query({ text: 'select count(*), sum(cents) from accounts', rowMode: 'array' }),
    pool.query('select * from audit_log'),
  ]);
  const { opened, avatar, tags, settings } = account.value.rows[0];
  return {
    year: opened.getUTCFullYear(),
    avatar: avatar.toString('base64'),
    tags: tags.toSorted(),
    theme: settings?.theme ?? 'plain',
    columns: account.value.fields.map(({ name }) => name),
    total: BigInt(totals.value.rows[0][1]).toString(16),
    audit: audit.reason.code,
  };
}

async function firstAbove(limit) {
  const client = await pool.connect();
  try {
    const squares = new QueryStream('select n, n * n as square from generate_series(1, 200) n', [], { batchSize: 7 });
    for await (const { n, square } of client.query(squares)) {
      if (square > limit) return n;
    }
    return null;
  } finally {
    client.release();
  }
}

async function exportCsv() {
  const client = await pool.connect();
  const lines = [];
  await pipeline(
    client.query(new QueryStream('select id, cents from accounts order by id')),
    new Transform({
      writableObjectMode: true,
      transform(row, _encoding, done) {
        done(null, `${row.id},${row.cents}\n`);
      },
    }),
    new Writable({
      write(chunk, _encoding, done) {
        lines.push(chunk.toString());
        done();
      },
    }),
  ).finally(() => client.release());
  return lines.join('');
}

async function awaitNotice(text) {
  const client = await pool.connect();
  await client.query(`listen ${scratch}`);
  const heard = new Promise((resolve) => client.once('notification', ({ payload }) => resolve(JSON.parse(payload))));
  await pool.query('select pg_notify($1, $2)', [scratch, JSON.stringify({ text })]);
  const notice = await heard;
  client.release(true);
  return notice;
}

async function withDeadline(ms) {
  let timer;
  const deadline = new Promise((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error(`no lock in ${ms} ms`)), ms);
  });
  try {
    return await Promise.race([pool.query('select from accounts for update'), deadline]);
  } finally {
    clearTimeout(timer);
  }
}

async function largeResult(prefix) {
  const { rows } = await pool.query('select n, md5(n::text) as hash from generate_series(1, 20000) n');
  return rows.filter(({ hash }) => hash.startsWith(prefix)).map(({ n }) => n);
}

await pool.query(`
  create schema ${scratch};
  create table accounts (id int primary key, cents bigint check (cents >= 0), opened timestamptz default '2021-03-04',
    avatar bytea default '\\x00ff10', tags text[] default '{vip,early}', settings jsonb);
  insert into accounts (id, cents, settings) values (1, 500, '{"theme":"dark"}'), (2, 20, null)`);
try {
  await report('transfer', () => transfer(1, 2, 120));
  await report('transfer', () => transfer(2, 1, 9000));
  await report('transfer', () => transfer(1, 7, 1));
  await report('profile', ...[1, 2, 3].map((id) => () => profile(id)));
  await report('firstAbove', ...[300, 1e6].map((limit) => () => firstAbove(limit)));
  await report('exportCsv', exportCsv);
  await report('awaitNotice', () => awaitNotice('restocked'));
  await report('largeResult', () => largeResult('000'));
  await inTransaction(async (holder) => {
    await holder.query('lock table accounts');
    await report('withDeadline', () => withDeadline(20));
  });
} finally {
  await pool.query(`drop schema ${scratch} cascade`);
  await pool.end();
}
