import type { Socket } from 'node:net';
import { type PostgresAddress, withoutPasswords } from '../address.js';
import { DatabaseError } from '../database.js';
import { findDriver } from '../drivers.js';
import { migrate, type Query } from './migrate.js';

/** What we use of `pg`. */
interface Client {
  connection: { stream: Socket };
  connect(): Promise<void>;
  query(config: { text: string; values?: unknown[]; rowMode: 'array' }): Promise<{ rows: unknown[][] }>;
  on(event: 'error', listener: () => void): void;
  end(): Promise<void>;
}
type Driver = { Client: new (config: object) => Client };

const CONNECT_MS = 10_000;
/** A connection on which nothing has moved for this long is given up. An agent tries again, and a command cannot. */
const SILENCE_MS = { agent: 15_000, command: 120_000 };
const DENIED = '42501';
/** The classes of SQLSTATE for bad data, a broken constraint and an exceeded limit. */
const REFUSALS = /^(22|23|54)...$/;

/** One connection, used by one task at a time, and made again after any failure. */
export class Connection {
  readonly #address: PostgresAddress;
  readonly #root: string;
  readonly #silenceMs: number;
  #client: Client | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(address: PostgresAddress, root: string, isAgent: boolean) {
    this.#address = address;
    this.#root = root;
    this.#silenceMs = SILENCE_MS[isAgent ? 'agent' : 'command'];
  }

  /** `what` completes "may not". A transaction that the task leaves open by failing is rolled back. */
  use<T>(what: string, task: (query: Query) => Promise<T>): Promise<T> {
    const result = this.#queue.then(() => this.#run(what, task));
    this.#queue = result.catch(() => {});
    return result;
  }

  async close(): Promise<void> {
    await this.#queue;
    // Not awaited: the server's goodbye may never come, and the idle socket keeps nothing alive.
    this.#client?.end().catch(() => {});
    this.#client = undefined;
  }

  async #run<T>(what: string, task: (query: Query) => Promise<T>): Promise<T> {
    let doing = 'connect';
    try {
      const isNew = !this.#client;
      const client = this.#client ?? (await this.#connect());
      const { stream } = client.connection;
      const query = (async (text, values) => (await client.query({ text, values, rowMode: 'array' })).rows) as Query;
      stream.ref().setTimeout(this.#silenceMs);
      doing = `use or create the tables in the schema ${this.#address.schema}`;
      if (isNew) await migrate(query, this.#address.schema, this.#address.name);
      doing = what;
      const result = await task(query);
      stream.unref().setTimeout(0);
      return result;
    } catch (error) {
      this.#client?.connection.stream.destroy();
      this.#client = undefined;
      throw this.#explained(error, doing);
    }
  }

  async #connect(): Promise<Client> {
    const { Client } = require(findDriver('postgres', this.#root)) as Driver;
    const client = new Client({
      connectionString: this.#address.url,
      connectionTimeoutMillis: CONNECT_MS,
      fallback_application_name: 'seam-agent',
    });
    client.on('error', () => {
      if (this.#client === client) this.#client = undefined;
    });
    this.#client = client;
    await client.connect();
    const { stream } = client.connection;
    stream.on('timeout', () => stream.destroy(new Error(`it gave no answer for ${this.#silenceMs / 1000} seconds`)));
    return client;
  }

  #explained(error: unknown, doing: string): Error {
    if (error instanceof Error && error.name === 'DumpError') return error;
    const { name } = this.#address;
    const { code = '', message } = error as NodeJS.ErrnoException;
    const reason = /client password must be|password must be a string/.test(message)
      ? 'it asks for a password: put one in the URL, or set PGPASSWORD'
      : withoutPasswords(message || code);
    if (code === DENIED) {
      const mend = doing.startsWith('use or create')
        ? 'Run "seam-agent status URL" once as a role that may create them, and grant this role its rights'
        : 'Use a role that may';
      return new DatabaseError(`the role of ${name} may not ${doing}: ${reason}. ${mend} (see docs/stores.md)`);
    }
    if (doing === 'connect') return new DatabaseError(`cannot connect to ${name}: ${reason}`);
    return new DatabaseError(`cannot use ${name}: ${reason}`, REFUSALS.test(code) ? 'refused' : 'other');
  }
}
