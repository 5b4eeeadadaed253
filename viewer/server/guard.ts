import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { ViewerError } from '../error.js';

/** With any port, since a tunnel may give the viewer another. */
const LOOPBACK = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d{1,5})?$/i;

export const HEADERS = {
  'Content-Security-Policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; '),
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

function isSame(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Throws unless the request is the viewer's own. No cookie holds the token: every port of a host would be sent it. */
export function admit({ headers }: IncomingMessage, query: URLSearchParams, token: string): void {
  const { host = '', origin, authorization } = headers;
  if (!LOOPBACK.test(host)) throw new ViewerError('The viewer answers only as 127.0.0.1 or localhost.', 403);
  if (origin !== undefined && origin.toLowerCase() !== `http://${host.toLowerCase()}`) {
    throw new ViewerError('The viewer answers only its own page.', 403);
  }
  if (!isSame(/^Bearer (.*)$/.exec(authorization ?? '')?.[1] ?? query.get('token') ?? '', token)) {
    throw new ViewerError('Open the whole URL that `seam-agent view` printed: each run has a new token in it.', 401);
  }
}
