import type { SqliteAddress } from '../address.js';
import {
  AGENT_MEMORY_SECONDS,
  type Agent,
  type Options,
  type Orders,
  parsedJson,
  type Retention,
  storedJson,
} from '../database.js';
import { type Publication, type Published, type Report, SILENCE_SECONDS } from '../fleet.js';
import { Connection } from './connection.js';

interface RulesRow {
  app: string;
  environment: string;
  rules: string;
  max_hosts: number | null;
  published_at: number;
}

/** The part of a SQLite store that is about agents, published rules and retention. */
export class SqliteFleet {
  protected readonly connection: Connection;

  constructor(address: SqliteAddress, options: Options) {
    this.connection = new Connection(address, options);
  }

  /** Hosts stand in a queue, in the order in which they began to report. The first `maxHosts` of them are chosen. */
  report({ id, app, environment, host }: Agent, status: string): Promise<Orders | undefined> {
    return this.connection.use('write', (db) => {
      const now = Date.now();
      const queue = db
        .prepare<{ host: string; since: number }>(
          `SELECT host, min(queued_at) AS since FROM agents WHERE app = ? AND environment = ? AND seen_at > ?
           GROUP BY host ORDER BY since`,
        )
        .all(app, environment, now - SILENCE_SECONDS * 1000);
      const since = queue.find((each) => each.host === host)?.since ?? (queue.at(-1)?.since ?? 0) + 1;
      db.prepare('REPLACE INTO agents VALUES (?, ?, ?, ?, ?, ?, ?)').run(
        id,
        app,
        environment,
        host,
        since,
        now,
        status,
      );
      const row = db
        .prepare<RulesRow>(`SELECT * FROM rules WHERE app = ? AND environment IN (?, '*') ORDER BY environment = '*'`)
        .get(app, environment);
      if (!row) return undefined;
      const isChosen = queue.filter((each) => each.since < since).length < (row.max_hosts ?? Infinity);
      return { rules: parsedJson(row.rules) as unknown[], maxHosts: row.max_hosts ?? undefined, isChosen };
    });
  }

  async leave(agentId: string): Promise<void> {
    await this.connection.use('write', (db) => db.prepare('DELETE FROM agents WHERE id = ?').run(agentId));
  }

  reports(): Promise<Report[]> {
    return this.connection.use('read', (db) =>
      db
        .prepare<{ status: string; seen_at: number }>('SELECT status, seen_at FROM agents WHERE seen_at > ?')
        .all(Date.now() - AGENT_MEMORY_SECONDS * 1000)
        .map((row) => ({ status: parsedJson(row.status), silentSeconds: (Date.now() - row.seen_at) / 1000 })),
    );
  }

  published(): Promise<Published[]> {
    return this.connection.use('read', (db) =>
      db
        .prepare<RulesRow>('SELECT * FROM rules ORDER BY app, environment')
        .all()
        .map((row) => ({
          app: row.app,
          environment: row.environment,
          rules: [parsedJson(row.rules) ?? []].flat(),
          maxHosts: row.max_hosts ?? undefined,
          publishedAt: new Date(row.published_at).toISOString(),
        })),
    );
  }

  publish({ app, environment, rules, maxHosts }: Publication): Promise<void> {
    return this.connection.use('write', (db) => {
      db.prepare('DELETE FROM rules WHERE app = ? AND environment = ?').run(app, environment);
      const values = [app, environment, storedJson(rules), maxHosts ?? null, Date.now()];
      if (rules.length > 0) db.prepare('INSERT INTO rules VALUES (?, ?, ?, ?, ?)').run(...values);
    });
  }

  retention(): Promise<Retention[]> {
    return this.connection.use('read', (db) =>
      db
        .prepare<Retention>('SELECT app, ms FROM retention ORDER BY app')
        .all()
        .map(({ app, ms }) => ({ app, ms })),
    );
  }

  retain(app: string, ms: number | undefined): Promise<void> {
    return this.connection.use('write', (db) => {
      db.prepare('DELETE FROM retention WHERE app = ?').run(app);
      if (ms !== undefined) db.prepare('INSERT INTO retention VALUES (?, ?)').run(app, ms);
    });
  }
}
