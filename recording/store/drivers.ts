// The drivers are the user's to install, so they are looked for in the user's project first.
import fs from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { DumpError } from '../dump/error.js';
import type { Address } from './address.js';

export const BUILT_IN_SQLITE = 'node:sqlite';
const isNode20 = process.versions.node.startsWith('20.');

function resolveFrom(root: string, name: string): string | undefined {
  for (const from of [path.join(root, 'package.json'), __filename]) {
    try {
      return createRequire(from).resolve(name);
    } catch {
      // It may be in the next place.
    }
  }
  return undefined;
}

function betterSqlite(root: string): string {
  const install = `run "npm install better-sqlite3${isNode20 ? '@12' : ''}", or use Node 22.13 or later`;
  const manifest = resolveFrom(root, 'better-sqlite3/package.json');
  if (!manifest) throw new DumpError(`a SQLite store needs a driver on Node ${process.versions.node}: ${install}`);
  const { version } = JSON.parse(fs.readFileSync(manifest, 'utf8'));
  // It would load, and then crash the process.
  if (isNode20 && Number.parseInt(version, 10) > 12) {
    throw new DumpError(`better-sqlite3 ${version} does not run on Node 20: ${install}`);
  }
  return path.dirname(manifest);
}

/** Gives what to `require`, and loads nothing. */
export function findDriver(kind: Address['kind'], root: string): string {
  if (kind === 'sqlite') return isBuiltin(BUILT_IN_SQLITE) ? BUILT_IN_SQLITE : betterSqlite(root);
  const driver = resolveFrom(root, 'pg');
  if (!driver) throw new DumpError('a PostgreSQL store needs the package pg: run "npm install pg"');
  return driver;
}
