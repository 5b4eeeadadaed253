// Checks what a mock file or a caller gives, and joins several such into one.
import path from 'node:path';
import { isRecord } from '../../agent/config/shape.js';
import { MockError } from '../error.js';
import type { KeyPair, MockConfig } from '../types.js';
import {
  ANYTHING,
  checkKeys,
  DURATION,
  FLAG,
  isFunction,
  isText,
  isTextTable,
  type Kind,
  TEXT,
  TEXTS,
} from './check.js';

export interface Settings extends Omit<MockConfig, 'routes' | 'websockets' | 'static' | 'bodyLimit'> {
  routes: [key: unknown, rule: unknown][];
  static?: { prefix: string; folder: string; fallback?: string }[];
  bodyLimit?: number;
}

const UNITS: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

/** `1048576`, or `1mb`. */
function bytesIn(size: unknown): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([kmg]?)i?b?$/i.exec(String(size)) ?? [];
  return Math.floor(Number(amount) * UNITS[unit.toLowerCase()]);
}

const isPlugin = (value: unknown): boolean => isFunction(value) || (isRecord(value) && isFunction(value.setup));
const isOrigin = (value: unknown): boolean => isText(value) || value instanceof RegExp;
const textOrTable = (what: string): Kind => [(value) => isText(value) || isRecord(value), what];
const KEY_PAIR: Kind = [
  (value) => isRecord(value) && isText(value.cert) && isText(value.key),
  '{ cert, key }, the paths of two PEM files',
];

const KINDS: Record<keyof MockConfig | '$schema', Kind> = {
  $schema: ANYTHING,
  routes: [
    (value) => typeof value === 'object' && value !== null,
    'an object such as { "GET /users": { body } }, or a list',
  ],
  websockets: [isRecord, 'an object by path'],
  db: textOrTable('an object of collections, or the path of a JSON file'),
  static: textOrTable('a folder, or folders by path prefix'),
  rewrites: [isTextTable, 'an object such as { "/api/*": "/*" }'],
  plugins: [(value) => Array.isArray(value) && value.every(isPlugin), 'a list of functions, or of { name, setup }'],
  openapi: textOrTable('the path or URL of a document'),
  validate: FLAG,
  from: [(value) => isText(value) || value === false, 'a dump, a folder of dumps, or false'],
  proxy: textOrTable('a URL, or URLs by path prefix'),
  hosts: [isTextTable, 'an object such as { "api.example.com": "127.0.0.1" }'],
  insecure: FLAG,
  proxyTimeout: DURATION,
  record: FLAG,
  cors: [(value) => typeof value === 'boolean' || [value].flat().every(isOrigin), 'a list of origins, or false'],
  allowedHosts: TEXTS,
  bodyLimit: [(value) => bytesIn(value) >= 0, 'a number of bytes, or a size such as "50mb"'],
  port: [
    (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= 65_535,
    'a number from 0 to 65535',
  ],
  host: TEXT,
  https: KEY_PAIR,
  forward: [(value) => typeof value === 'boolean' || isRecord(value), 'true, or { hosts, clients, ca }'],
};

function routesOf({ routes = {}, websockets = {} }: MockConfig): Settings['routes'] {
  const listed: Settings['routes'] = Array.isArray(routes)
    ? routes.map((rule) => [rule?.route, rule])
    : [...(routes instanceof Map ? routes : Object.entries(routes))];
  return [...listed, ...Object.entries(websockets).map(([key, rule]): [string, unknown] => [`WS ${key}`, rule])];
}

function foldersOf(given: NonNullable<MockConfig['static']>, base: string, where: string): Settings['static'] {
  return Object.entries(typeof given === 'string' ? { '/': given } : given).map(([prefix, each]) => {
    const entry = isRecord(each) ? each : { folder: each };
    checkKeys(entry, { folder: TEXT, fallback: TEXT }, `${where}: static "${prefix}"`);
    if (!prefix.startsWith('/') || !entry.folder)
      throw new MockError(`${where}: "static" is written { "/assets": "./public" }`);
    return { ...entry, prefix, folder: path.resolve(base, entry.folder) };
  });
}

/** Paths start from `base`. `where` names the file, for messages. */
export function readSettings(given: unknown, base: string, where: string): Settings {
  if (!isRecord(given))
    throw new MockError(`${where} must export an object such as { routes: { "GET /users": { body } } }`);
  const stray = Object.keys(given).some((key) => key.includes('/'));
  checkKeys(given, KINDS, where, stray ? 'routes go under "routes"' : undefined);
  const config = given as MockConfig;
  const { db, openapi, from, https, forward, bodyLimit } = config;
  if (isRecord(forward)) checkKeys(forward, { hosts: TEXTS, clients: TEXTS, ca: KEY_PAIR }, `${where}: "forward"`);
  const located = <T>(value: T): T | string =>
    isText(value) && !/^\w{2,}:/.test(value) ? path.resolve(base, value) : value;
  const pair = (files?: KeyPair): KeyPair | undefined =>
    files && { cert: located(files.cert), key: located(files.key) };
  const settings: Settings = {
    ...config,
    routes: routesOf(config),
    static: config.static === undefined ? undefined : foldersOf(config.static, base, where),
    db: located(db),
    openapi: located(openapi),
    from: located(from),
    https: pair(https),
    forward: typeof forward === 'object' ? { ...forward, ca: pair(forward.ca) } : forward,
    bodyLimit: bodyLimit === undefined ? undefined : bytesIn(bodyLimit),
  };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)) as Settings;
}

/** The first that has a key gives it. Routes are joined. */
export function joinSettings(all: Settings[]): Settings {
  return Object.assign({}, ...all.toReversed(), { routes: all.flatMap(({ routes }) => routes) });
}
