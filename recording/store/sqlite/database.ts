import {
  AGENT_MEMORY_SECONDS,
  type Database,
  DELETED_MEMORY_SECONDS,
  type Retention,
  type Row,
  storedJson,
} from '../database.js';
import type { Parcel } from '../parcel.js';
import { bytesInUse, type Handle } from './connection.js';
import { SqliteFleet } from './fleet.js';

const ROWS_AT_ONCE = 10_000;
/** The app's exit may have to wait for one transaction, so each deletes little. */
const DELETED_AT_ONCE = 500;
const HOUR_MS = 3_600_000;

function nextTx(db: Handle): number {
  db.exec('UPDATE clock SET tx = tx + 1');
  return currentTx(db);
}

const currentTx = (db: Handle): number => db.prepare<{ tx: number }>('SELECT tx FROM clock').get()?.tx ?? 0;

function removeFrom(db: Handle, ids: string[], isEnough: () => boolean = () => false): number {
  if (ids.length === 0) return 0;
  const tx = nextTx(db);
  const [recording, body] = ['recordings WHERE id', 'bodies WHERE key'].map((from) =>
    db.prepare(`DELETE FROM ${from} = ?`),
  );
  const remember = db.prepare('REPLACE INTO deleted VALUES (?, ?, ?)');
  let removed = 0;
  for (const id of ids) {
    if (recording.run(id).changes === 0) continue;
    body.run(id);
    remember.run(id, tx, Date.now());
    removed++;
    if (isEnough()) break;
  }
  return removed;
}

function oldest(db: Handle, where: string, ...values: unknown[]): string[] {
  const text = `SELECT id FROM recordings WHERE notes IS NULL AND ${where} ORDER BY started_at LIMIT ${DELETED_AT_ONCE}`;
  return db
    .prepare<{ id: string }>(text)
    .all(...values)
    .map(({ id }) => id);
}

export class SqliteDatabase extends SqliteFleet implements Database {
  open(): Promise<void> {
    return this.connection.use('read', () => {});
  }

  read(take: (row: Row) => void, mark?: string): Promise<{ mark: string; deleted: string[] }> {
    return this.connection.use('read', (db) => {
      type Found = { tx: number; rowid: number; summary: string; notes: string | null };
      const page = db.prepare<Found>(
        `SELECT tx, rowid, summary, notes FROM recordings WHERE (tx, rowid) > (?, ?) ORDER BY tx, rowid LIMIT ${ROWS_AT_ONCE}`,
      );
      let rows = page.all(Number(mark ?? -1), Number.MAX_SAFE_INTEGER);
      for (let last = rows.at(-1); last; last = rows.at(-1)) {
        for (const { summary, notes } of rows) take([summary, notes]);
        rows = page.all(last.tx, last.rowid);
      }
      const deleted =
        mark === undefined ? [] : db.prepare<{ id: string }>('SELECT id FROM deleted WHERE tx > ?').all(+mark);
      return { mark: String(currentTx(db)), deleted: deleted.map(({ id }) => id) };
    });
  }

  records(table: 'bodies' | 'sources', keys: string[]): Promise<[string, Uint8Array][]> {
    return this.connection.use('read', (db) => {
      const find = db.prepare<{ record: Uint8Array }>(
        `SELECT CAST(record AS BLOB) AS record FROM ${table} WHERE key = ?`,
      );
      return keys.flatMap((key) => find.all(key).map(({ record }): [string, Uint8Array] => [key, record]));
    });
  }

  put({ recordings, sources }: Parcel, revives: boolean): Promise<number> {
    return this.connection.use('write', (db) => {
      const [tx, now] = [nextTx(db), Date.now()];
      const addSource = db.prepare(
        'INSERT INTO sources VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET used_at = excluded.used_at WHERE used_at < ?',
      );
      for (const [key, record] of sources) addSource.run(key, now, record, now - HOUR_MS);
      const revive = db.prepare('DELETE FROM deleted WHERE id = ?');
      const add = db.prepare(
        'INSERT OR IGNORE INTO recordings SELECT ?, ?, ?, ?, ?, ?, NULL WHERE NOT EXISTS (SELECT 1 FROM deleted WHERE id = ?)',
      );
      const addBody = db.prepare('REPLACE INTO bodies VALUES (?, ?)');
      let added = 0;
      for (const { summary, record } of recordings) {
        const { id, app = '', environment = '', startedAt } = summary;
        if (revives) revive.run(id);
        if (add.run(id, app, environment, Math.min(startedAt, now), tx, storedJson(summary), id).changes === 0)
          continue;
        addBody.run(id, record);
        added++;
      }
      return added;
    });
  }

  changeNotes(ids: string[], change: (id: string, notes: string | null) => string | null): Promise<void> {
    return this.connection.use('write', (db) => {
      const tx = nextTx(db);
      const find = db.prepare<{ notes: string | null }>('SELECT notes FROM recordings WHERE id = ?');
      const update = db.prepare('UPDATE recordings SET notes = ?, tx = ? WHERE id = ?');
      for (const id of ids) for (const { notes } of find.all(id)) update.run(change(id, notes), tx, id);
    });
  }

  async remove(ids: string[]): Promise<void> {
    await this.connection.use('write', (db) => removeFrom(db, ids));
  }

  expire(): Promise<number> {
    return this.connection.use('write', (db) => {
      const now = Date.now();
      db.prepare('DELETE FROM agents WHERE seen_at < ?').run(now - AGENT_MEMORY_SECONDS * 1000);
      db.prepare('DELETE FROM deleted WHERE deleted_at < ?').run(now - DELETED_MEMORY_SECONDS * 1000);
      // A source is marked as used, within the hour, by every dump that holds it.
      const unused = 'used_at < (SELECT coalesce(min(started_at), ?) FROM recordings) - ?';
      db.prepare(`DELETE FROM sources WHERE ${unused}`).run(now, 24 * HOUR_MS);
      const isDue = `started_at < ? AND (app = ? OR ? = '*' AND app NOT IN (SELECT app FROM retention))`;
      const policies = db.prepare<Retention>('SELECT app, ms FROM retention').all();
      return removeFrom(
        db,
        policies.flatMap(({ app, ms }) => oldest(db, isDue, now - ms, app, app)),
      );
    });
  }

  async fit(bytes: number): Promise<number> {
    let removed = 0;
    while ((await this.connection.use('read', bytesInUse)) > bytes) {
      const some = await this.connection.use('write', (db) => {
        // The ids of deleted recordings must not crowd out the others.
        db.prepare('DELETE FROM deleted WHERE deleted_at < ?').run(Date.now() - 60_000);
        const fits = (): boolean => bytesInUse(db) <= bytes;
        return fits() ? 0 : removeFrom(db, oldest(db, 'true'), fits);
      });
      if (some === 0) break;
      removed += some;
    }
    return removed;
  }

  async close(): Promise<void> {
    this.connection.close();
  }
}
