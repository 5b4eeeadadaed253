import type { Address } from './address.js';
import type { Database, Options } from './database.js';
import { PostgresDatabase } from './postgres/database.js';
import { SqliteDatabase } from './sqlite/database.js';

/** It connects when it is first used, and again after a failure. */
export function databaseAt(address: Address, options: Options): Database {
  return address.kind === 'sqlite' ? new SqliteDatabase(address, options) : new PostgresDatabase(address, options);
}
