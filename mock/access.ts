// Which pages may use the mock server. It stands before real back ends and recorded data, and any page that the
// developer has open can send requests to it.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { isIP } from 'node:net';
import type { Settings } from './config/settings.js';
import { Refusal } from './error.js';

const LOCAL = /^(?:(?:[\w.-]+\.)?localhost|127(?:\.\d+){3}|\[::1\]|0\.0\.0\.0)$/;
const EXPOSED = '*';

/** In a pattern, `*` is any part of a name, or a port. */
export function globTest(patterns: (string | RegExp)[]): (text: string) => boolean {
  const tests = patterns.map((pattern) => {
    if (typeof pattern !== 'string') return pattern;
    const parts = pattern
      .replace(/\/$/, '')
      .split('*')
      .map((text) => text.replace(/\W/g, '\\$&'));
    return new RegExp(`^${parts.join(pattern === '*' ? '.*' : '[\\w.-]*')}$`, 'i');
  });
  return (text) => tests.some((test) => text.search(test) >= 0);
}

export function hostHeader({ headers }: IncomingMessage): string | undefined {
  return (headers.host ?? (headers[':authority'] as string | undefined))?.toLowerCase();
}

export function isPreflight({ method, headers }: IncomingMessage): boolean {
  return method === 'OPTIONS' && headers.origin !== undefined && 'access-control-request-method' in headers;
}

export class Access {
  readonly #isOn: boolean;
  readonly #isListedOrigin: (origin: string) => boolean;
  readonly #isListedHost: (name: string) => boolean;

  /** `isOwnName` knows the names that the server's certificate is for. */
  constructor(
    { cors = true, allowedHosts = [], host }: Settings,
    private readonly isOwnName: (name: string) => boolean,
  ) {
    this.#isOn = cors !== false;
    this.#isListedOrigin = globTest(typeof cors === 'boolean' ? [] : [cors].flat());
    this.#isListedHost = globTest([...allowedHosts, ...(host ? [host] : [])].map((name) => name.replace(/:\d+$/, '')));
  }

  /** Whether the page at this URL or origin may read answers. */
  trusts(page: string | undefined, req: IncomingMessage): boolean {
    if (page === undefined) return false;
    if (!URL.canParse(page)) return this.#isListedOrigin(page);
    const { protocol, host, hostname } = new URL(page);
    if (host === hostHeader(req) || LOCAL.test(hostname)) return true;
    return this.#isListedOrigin(`${protocol}//${host}`) || this.#isListedOrigin(host);
  }

  /** A page can point a name of its own at this machine, and is then of the same origin as the server. */
  hostRefusal(req: IncomingMessage): Refusal | undefined {
    const name = hostHeader(req)?.replace(/\.?(?::\d*)?$/, '');
    if (name === undefined || LOCAL.test(name) || isIP(name.replace(/^\[(.*)\]$/, '$1'))) return undefined;
    if (this.#isListedHost(name) || this.isOwnName(name)) return undefined;
    return new Refusal(403, `the host ${name} is not allowed: list it in "allowedHosts", or with --allow-host`);
  }

  /** Why a page may not read the answer. */
  originRefusal(req: IncomingMessage): Refusal | undefined {
    const { origin, referer, 'sec-fetch-site': site, 'sec-fetch-mode': mode } = req.headers;
    // A script or an image is asked for without an origin.
    const isEmbedded = site === 'cross-site' && mode !== 'navigate';
    if ((origin === undefined && !isEmbedded) || this.trusts(origin ?? referer, req)) return undefined;
    const page = origin ?? (referer && URL.canParse(referer) ? new URL(referer).origin : 'of another site');
    return new Refusal(403, `the origin ${page} is not allowed: list it in "cors", or with --cors`);
  }

  /** Lets a trusted page read the response. Gives false where CORS is off or the request has no origin. */
  allow({ headers: { origin } }: IncomingMessage, res: ServerResponse): boolean {
    if (!this.#isOn || origin === undefined) return false;
    res.setHeader('access-control-allow-origin', origin);
    res.setHeader('access-control-allow-credentials', 'true');
    res.setHeader('vary', [res.getHeader('vary') ?? [], 'Origin'].flat().join(', '));
    // To a request with credentials `*` means nothing, so the names are listed once they are known.
    const { writeHead } = res;
    res.writeHead = (...args: unknown[]) => {
      const names = res.getHeaderNames().filter((name) => !/^access-control-|^set-cookie$/.test(name));
      if (res.getHeader('access-control-expose-headers') === EXPOSED)
        res.setHeader('access-control-expose-headers', names.join(', '));
      return Reflect.apply(writeHead, res, args);
    };
    res.setHeader('access-control-expose-headers', EXPOSED);
    return true;
  }
}

export function answerPreflight({ headers }: IncomingMessage, res: ServerResponse): void {
  res.setHeader('access-control-allow-methods', headers['access-control-request-method'] as string);
  if (headers['access-control-request-headers'])
    res.setHeader('access-control-allow-headers', headers['access-control-request-headers']);
  if (headers['access-control-request-private-network']) res.setHeader('access-control-allow-private-network', 'true');
  res.writeHead(204).end();
}
