import { isRecord } from '../../agent/config/shape.js';
import { checkKeys, FLAG, isTextTable, TEXT } from '../config/check.js';
import type { Settings } from '../config/settings.js';
import { MockError } from '../error.js';
import { isValidHeader } from '../exchange/headers.js';
import { readTarget } from '../exchange/send.js';
import { after, type Call } from '../request/call.js';
import type { Upstream } from '../types.js';

export interface Destination {
  target: URL;
  /** The path and the query, to go after the target's own path. */
  url: string;
  /** By name in lower case. */
  headers: Record<string, string>;
  /** Refuses addresses, where the client chose the host. */
  mayReach?(address: string): boolean;
}

const KINDS = {
  target: TEXT,
  host: TEXT,
  strip: FLAG,
  headers: [isTextTable, 'an object of strings'] satisfies typeof TEXT,
};

function readUpstream(prefix: string, given: string | Upstream) {
  const where = prefix === '/' ? 'the proxy' : `the proxy for ${prefix}`;
  const upstream = isRecord(given) ? (given as Upstream) : { target: given as string };
  checkKeys(upstream, KINDS, where);
  if (!prefix.startsWith('/'))
    throw new MockError(`"proxy" is written { "/api": "http://localhost:3000" }, with no key "${prefix}"`);
  const target = readTarget(String(upstream.target ?? '').replace(/^ws(s?):/, 'http$1:'), where);
  const pairs = Object.entries({ host: upstream.host ?? target.host, ...upstream.headers });
  if (!pairs.every(isValidHeader)) throw new MockError(`${where} has a header that is not valid`);
  return {
    prefix,
    target,
    strip: upstream.strip,
    headers: Object.fromEntries(pairs.map(([name, value]) => [name.toLowerCase(), value])),
  };
}

/** The upstreams by path prefix. The longest that fits wins. */
export class Upstreams {
  readonly #all: ReturnType<typeof readUpstream>[];

  constructor(proxy: Settings['proxy'] = {}) {
    this.#all = Object.entries(typeof proxy === 'string' ? { '/': proxy } : proxy)
      .map(([prefix, given]) => readUpstream(prefix, given))
      .sort((a, b) => b.prefix.length - a.prefix.length);
  }

  destinationOf({ request: { url }, origin }: Call): Destination | undefined {
    for (const { prefix, target, headers, strip } of this.#all) {
      const rest = after(prefix, url);
      if (rest !== undefined) return { target, headers, url: strip ? rest.replace(/^\/?/, '/') : url };
    }
    return origin && { target: origin, headers: { host: origin.host }, url };
  }

  routes(): string[] {
    return this.#all.map(({ prefix }) => prefix.replace(/\/?\**$/, '/*'));
  }
}
