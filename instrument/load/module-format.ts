import fs from 'node:fs';
import path from 'node:path';
import type { Source } from '../../recording/recording.js';
import { flagValues } from './node-flags.js';

export type Format = Source['format'];

export const TYPESCRIPT_FILE = /\.(?:[cm]?ts|tsx)$/;

const typesByFolder = new Map<string, Format | undefined>();

function readPackageType(folder: string): Format | undefined {
  if (path.basename(folder) === 'node_modules') return undefined;
  const manifest = path.join(folder, 'package.json');
  if (!fs.existsSync(manifest)) return path.dirname(folder) === folder ? undefined : packageType(path.dirname(folder));
  try {
    const { type } = JSON.parse(fs.readFileSync(manifest, 'utf8').replace(/^\uFEFF/, ''));
    return type === 'module' || type === 'commonjs' ? type : undefined;
  } catch {
    return undefined;
  }
}

function packageType(folder: string): Format | undefined {
  if (!typesByFolder.has(folder)) typesByFolder.set(folder, readPackageType(folder));
  return typesByFolder.get(folder);
}

/** The format that a file's extension or package gives it. Undefined where Node goes by its syntax. */
export function declaredFormat(file: string): Format | undefined {
  if (/\.m[jt]s$/.test(file)) return 'module';
  if (/\.c[jt]s$/.test(file)) return 'commonjs';
  const type = packageType(path.dirname(file));
  return type ?? (flagValues('--experimental-default-type').includes('module') ? 'module' : undefined);
}
