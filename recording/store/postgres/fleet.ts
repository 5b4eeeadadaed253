import type { PostgresAddress } from '../address.js';
import {
  AGENT_MEMORY_SECONDS,
  type Agent,
  type Options,
  type Orders,
  parsedJson,
  type Retention,
  storedJson,
} from '../database.js';
import type { Publication, Published, Report } from '../fleet.js';
import { Connection } from './connection.js';

type Bigint = string;
const NARROWED = '($1::text IS NULL OR app = $1) AND ($2::text IS NULL OR environment = $2)';

/** The part of a PostgreSQL store that is about agents, published rules and retention. */
export class PostgresFleet {
  protected readonly address: PostgresAddress;
  protected readonly connection: Connection;
  /** Quoted. */
  protected readonly schema: string;

  constructor(address: PostgresAddress, { root, guard }: Options) {
    this.address = address;
    this.connection = new Connection(address, root, guard !== undefined);
    this.schema = `"${address.schema}"`;
  }

  protected query<Row extends unknown[]>(what: string, text: string, values?: unknown[]): Promise<Row[]> {
    return this.connection.use(what, (query) => query<Row>(text, values));
  }

  async report({ id, app, environment, host }: Agent, status: string): Promise<Orders | undefined> {
    const [row] = await this.query<[string, Bigint | null, boolean]>(
      'report',
      `SELECT * FROM ${this.schema}.report($1, $2, $3, $4, $5)`,
      [id, app, environment, host, status],
    );
    return (
      row && {
        rules: parsedJson(row[0]) as unknown[],
        maxHosts: row[1] === null ? undefined : +row[1],
        isChosen: row[2],
      }
    );
  }

  async leave(agentId: string): Promise<void> {
    await this.query('report', `SELECT ${this.schema}.leave($1)`, [agentId]);
  }

  async reports(): Promise<Report[]> {
    const { app, environment } = this.address.narrowing;
    const rows = await this.query<[string, number]>(
      "read the agents' status",
      `SELECT status, extract(epoch FROM now() - seen_at)::float8 FROM ${this.schema}.agents
       WHERE ${NARROWED} AND seen_at > now() - interval '${AGENT_MEMORY_SECONDS} seconds'`,
      [app, environment],
    );
    return rows.map(([status, silentSeconds]) => ({ status: parsedJson(status), silentSeconds }));
  }

  async published(): Promise<Published[]> {
    const rows = await this.query<[string, string, string, Bigint | null, number]>(
      'read the published rules',
      `SELECT app, environment, rules, max_hosts, extract(epoch FROM published_at)::float8 FROM ${this.schema}.rules
       WHERE $1::text IS NULL OR app = $1 ORDER BY app, environment`,
      [this.address.narrowing.app],
    );
    return rows.map(([app, environment, rules, maxHosts, seconds]) => ({
      app,
      environment,
      rules: [parsedJson(rules) ?? []].flat(),
      maxHosts: maxHosts === null ? undefined : Number(maxHosts),
      publishedAt: new Date(seconds * 1000).toISOString(),
    }));
  }

  async publish({ app, environment, rules, maxHosts }: Publication): Promise<void> {
    const what = 'publish rules';
    if (rules.length === 0) {
      await this.query(what, `DELETE FROM ${this.schema}.rules WHERE app = $1 AND environment = $2`, [
        app,
        environment,
      ]);
      return;
    }
    await this.query(
      what,
      `INSERT INTO ${this.schema}.rules VALUES ($1, $2, $3, $4, now())
       ON CONFLICT (app, environment) DO UPDATE SET rules = $3, max_hosts = $4, published_at = now()`,
      [app, environment, storedJson(rules), maxHosts],
    );
  }

  async retention(): Promise<Retention[]> {
    const text = `SELECT app, ms FROM ${this.schema}.retention ORDER BY app COLLATE "C"`;
    return (await this.query<[string, Bigint]>('read the retention', text)).map(([app, ms]) => ({ app, ms: +ms }));
  }

  async retain(app: string, ms: number | undefined): Promise<void> {
    const [what, table] = ['set the retention', `${this.schema}.retention`];
    if (ms === undefined) await this.query(what, `DELETE FROM ${table} WHERE app = $1`, [app]);
    else
      await this.query(
        what,
        `INSERT INTO ${table} VALUES ($1, $2) ON CONFLICT (app) DO UPDATE SET ms = $2, checked_at = NULL`,
        [app, ms],
      );
  }

  async expire(): Promise<number> {
    return (await this.query<[number]>('delete old recordings', `SELECT ${this.schema}.expire()`))[0][0];
  }
}
