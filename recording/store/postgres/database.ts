import { type Database, type Row, storedJson } from '../database.js';
import type { Parcel } from '../parcel.js';
import { PostgresFleet } from './fleet.js';
import type { Query } from './migrate.js';
import { deleting } from './schema.js';

const ROWS_AT_ONCE = 10_000;
const READ = 'read recordings';

/**
 * A mark is a snapshot, `oldest:next:running,…`. What it did not see was written by a transaction that was running then
 * or began later. A serial number would not do, because transactions commit out of order.
 */
function unseenBy(mark: string, now: string): string {
  const [, next, running] = mark.split(':');
  return `(tx >= ${BigInt(next)} AND tx < ${BigInt(now.split(':')[1])} OR tx = ANY ('{${running}}'))`;
}

async function takeRows(query: Query, take: (row: Row) => void): Promise<void> {
  const fetch = (): Promise<Row[]> => query<Row>(`FETCH ${ROWS_AT_ONCE} FROM listing`);
  for (let next: Promise<Row[]> | undefined = fetch(); next; ) {
    const rows: Row[] = await next;
    // The server reads on while we parse.
    next = rows.length === ROWS_AT_ONCE ? fetch() : undefined;
    for (const row of rows) take(row);
  }
}

export class PostgresDatabase extends PostgresFleet implements Database {
  open(): Promise<void> {
    return this.connection.use('connect', async () => {});
  }

  read(take: (row: Row) => void, earlier?: string): Promise<{ mark: string; deleted: string[] }> {
    const { app, environment, since } = this.address.narrowing;
    return this.connection.use(READ, async (query) => {
      await query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL cursor_tuple_fraction = 1');
      const [[mark]] = await query<[string]>('SELECT txid_current_snapshot()::text');
      const unseen = earlier === undefined ? undefined : unseenBy(earlier, mark);
      await query(
        `DECLARE listing NO SCROLL CURSOR FOR SELECT summary, notes FROM ${this.schema}.recordings WHERE ${unseen ?? true}
         AND ($1::text IS NULL OR app = $1) AND ($2::text IS NULL OR environment = $2)
         AND ($3::float8 IS NULL OR started_at >= to_timestamp($3 / 1000))`,
        [app, environment, since],
      );
      await takeRows(query, take);
      const deleted = unseen ? await query<[string]>(`SELECT id FROM ${this.schema}.deleted WHERE ${unseen}`) : [];
      await query('COMMIT');
      return { mark, deleted: deleted.flat() };
    });
  }

  records(table: 'bodies' | 'sources', keys: string[]): Promise<[string, Uint8Array][]> {
    return this.query(READ, `SELECT key, record FROM ${this.schema}.${table} WHERE key = ANY ($1)`, [keys]);
  }

  put({ recordings, sources }: Parcel, revives: boolean): Promise<number> {
    const s = this.schema;
    const summaries = recordings.map(({ summary }) => summary);
    const ids = summaries.map(({ id }) => id);
    const sizes = recordings.map(({ record }) => record.length);
    let end = 0;
    const starts = sizes.map((size) => {
      end += size;
      return end - size;
    });
    const values = [
      ids,
      summaries.map(({ app }) => app ?? ''),
      summaries.map(({ environment }) => environment ?? ''),
      summaries.map(({ startedAt }) => startedAt),
      summaries.map(storedJson),
      starts,
      sizes,
      // One buffer travels as it is, where an array of them would go as hexadecimal text.
      Buffer.concat(recordings.map(({ record }) => record)),
    ];
    return this.connection.use('store recordings', async (query) => {
      const asked =
        sources.size > 0 && (await query<[string]>(`SELECT ${s}.lacking_sources($1)`, [[...sources.keys()]]));
      const keys = (asked || []).flat();
      if (keys.length > 0) await query(`SELECT ${s}.add_sources($1, $2)`, [keys, keys.map((key) => sources.get(key))]);
      if (revives) await query(`DELETE FROM ${s}.deleted WHERE id = ANY ($1)`, [ids]);
      return (await query<[number]>(`SELECT ${s}.add_recordings($1, $2, $3, $4, $5, $6, $7, $8)`, values))[0][0];
    });
  }

  changeNotes(ids: string[], change: (id: string, notes: string | null) => string | null): Promise<void> {
    const table = `${this.schema}.recordings`;
    return this.connection.use('change notes', async (query) => {
      await query('BEGIN');
      const rows = await query<Row>(`SELECT id, notes FROM ${table} WHERE id = ANY ($1) ORDER BY id FOR UPDATE`, [ids]);
      await query(
        `UPDATE ${table} r SET notes = u.notes, tx = txid_current()
         FROM unnest($1::text[], $2::text[]) AS u (id, notes) WHERE r.id = u.id`,
        [rows.map(([id]) => id), rows.map(([id, notes]) => change(id, notes))],
      );
      await query('COMMIT');
    });
  }

  async remove(ids: string[]): Promise<void> {
    await this.query('delete recordings', `WITH ${deleting(this.schema, 'id = ANY ($1)')} SELECT 1`, [ids]);
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}
