// Throwaway stores of both kinds.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import pg from 'pg';
import { reasonToSkip, urlOf } from '../services/services.mjs';
import { checkout } from '../support/project.mjs';

const driver = path.join(checkout, 'node_modules/.sqlite-driver/node_modules/better-sqlite3');

function reasonForNoSqlite() {
  if (isBuiltin('node:sqlite') || fs.existsSync(driver)) return false;
  const reason = 'this Node has no SQLite: run bash .ci/install-sqlite-driver';
  if (process.env.CI) throw new Error(reason);
  return reason;
}

export const noSqlite = reasonForNoSqlite();
export const noPostgres = await reasonToSkip(['PostgreSQL']);

export const randomName = () => `seam_test_${randomBytes(6).toString('hex')}`;

/** Installs the driver in the project, where this Node needs one. */
export function withSqlite(project) {
  if (isBuiltin('node:sqlite')) return project;
  fs.mkdirSync(project.path('node_modules'), { recursive: true });
  fs.symlinkSync(driver, project.path('node_modules/better-sqlite3'), 'junction');
  return project;
}

export async function openSqlite(file) {
  if (isBuiltin('node:sqlite')) return new (await import('node:sqlite')).DatabaseSync(file);
  return new (await import(path.join(driver, 'lib/index.js'))).default(file);
}

export async function connect(url = urlOf('PostgreSQL')) {
  const client = new pg.Client(url);
  await client.connect();
  return client;
}

export async function sql(text, values, url) {
  const client = await connect(url);
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

export function inSchema(schema, url = urlOf('PostgreSQL')) {
  const named = new URL(url);
  named.searchParams.set('schema', schema);
  return named.href;
}

/** A schema that is dropped after the test. */
export function postgresStore(t) {
  const schema = randomName();
  t.after(() => sql(`DROP SCHEMA IF EXISTS ${schema} CASCADE`));
  return { schema, url: inSchema(schema) };
}

export function dumpsIn(project, folder = '.seam') {
  const names = fs.existsSync(project.path(folder)) ? fs.readdirSync(project.path(folder)) : [];
  return names.filter((name) => name.endsWith('.seam'));
}
