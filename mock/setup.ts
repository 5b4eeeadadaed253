// All that is made of one reading of the settings. A reload makes another, and requests under way keep theirs.
import { X509Certificate } from 'node:crypto';
import fs from 'node:fs';
import { Access } from './access.js';
import { readFile } from './config/check.js';
import type { Settings } from './config/settings.js';
import { type Seeded, seeded } from './db/data.js';
import { Resources } from './db/resources.js';
import { MockError, messageOf } from './error.js';
import { Relay } from './proxy/relay.js';
import { Upstreams } from './proxy/upstreams.js';
import { Plugins } from './rules/plugins.js';
import { rewriter } from './rules/rewrites.js';
import { Routes } from './rules/routes.js';
import { StaticFolders } from './rules/static.js';
import type { Log, Source } from './source.js';

const BODY_LIMIT = 10 * 2 ** 20;

export interface Setup {
  settings: Settings;
  bodyLimit: number;
  access: Access;
  rewrite(url: string): string;
  routes: Routes;
  /** Those that come before the recordings, in order. */
  sources: Source[];
  upstreams: Upstreams;
  relay: Relay;
  db?: Seeded;
}

function certifiedNames({ https }: Settings): (name: string) => boolean {
  if (!https) return () => false;
  const pem = readFile(https.cert);
  try {
    const certificate = new X509Certificate(pem);
    return (name) => /^[\w.-]+$/.test(name) && certificate.checkHost(name) !== undefined;
  } catch (error) {
    throw new MockError(`${https.cert} is not a certificate in PEM: ${messageOf(error)}`);
  }
}

/** `files` gets those that it reads, so that they can be watched. */
export async function makeSetup(
  settings: Settings,
  cwd: string,
  files: Set<string>,
  log: Log,
  before?: Setup,
): Promise<Setup> {
  const { bodyLimit = BODY_LIMIT, openapi, validate = false } = settings;
  if (settings.record && !settings.proxy && !settings.forward)
    throw new MockError('--record needs something to record: add --proxy URL');
  if (validate && !openapi) throw new MockError('--validate needs a document: add --openapi FILE');
  const access = new Access(settings, certifiedNames(settings));
  const plugins = new Plugins();
  await plugins.setUp(settings.plugins ?? []);
  const { respond } = plugins;
  const routes = new Routes([...settings.routes, ...plugins.rules], { respond, access, bodyLimit, log });
  const sources: Source[] = settings.plugins ? [plugins, routes] : [routes];

  if (typeof settings.db === 'string') files.add(settings.db);
  const db = settings.db === undefined ? undefined : seeded(settings.db, before?.db);
  if (db) sources.push(new Resources(db.data, respond));
  for (const { folder } of settings.static ?? [])
    if (!fs.existsSync(folder)) log(`the static folder ${folder} does not exist`);
  if (settings.static) sources.push(new StaticFolders(settings.static));
  if (openapi) {
    const [{ loadDocument }, { Operations }] = await Promise.all([
      import('./openapi/document.js'),
      import('./openapi/operations.js'),
    ]);
    sources.push(new Operations(await loadDocument(openapi, cwd, files), validate, respond));
  }
  const [rewrite, upstreams] = [rewriter(settings.rewrites), new Upstreams(settings.proxy)];
  return { settings, bodyLimit, access, rewrite, routes, sources, upstreams, relay: new Relay(settings), db };
}
