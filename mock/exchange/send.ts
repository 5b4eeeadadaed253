import http from 'node:http';
import https from 'node:https';
import { type Exchange, headerPairs, storedMessage } from '../../recording/exchange.js';
import { MockError, messageOf } from '../error.js';
import { type Headers, isValidHeader, overridden, resendable } from './headers.js';

export interface SendOptions {
  /** Each replaces the request's headers of its name. An empty value removes them. */
  headers?: Headers;
  /** For the whole exchange. 0 is no limit. */
  timeoutMs?: number;
  /** Where a response's body is cut. */
  maxBytes?: number;
  /** Accepts any certificate. */
  insecure?: boolean;
}

/** `what` names the flag or key that gave it. */
export function readTarget(given: string, what: string): URL {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash)
    throw new MockError(`${what} takes a URL such as http://localhost:3000, not "${given}"`);
  if (url.username || url.password) throw new MockError(`${what} takes no credentials: send them in a header`);
  return url;
}

/** Only the target says where a request goes: a recorded URL may name a host, as a proxy's client spells it. */
export function pathAndQuery(url: string): string {
  const path = url.replace(/^\w+:\/\/[^/?]*/, '').replace(/[^!-~]+/g, (text) => encodeURI(text.toWellFormed()));
  return path.startsWith('/') ? path : `/${path}`;
}

/** Older versions of Node cannot undo every encoding that a browser asks for. */
export function decodableEncodings(accepted: string): string {
  const known = process.versions.zstd ? /^(?:gzip|deflate|br|zstd|identity)\b/i : /^(?:gzip|deflate|br|identity)\b/i;
  return (
    accepted
      .split(/\s*,\s*/)
      .filter((each) => known.test(each))
      .join(', ') || 'identity'
  );
}

function headersFor({ headers, body, method }: Exchange['request'], target: URL, overrides: Headers): Headers {
  const own = resendable(headers)
    .filter(isValidHeader)
    .map(([name, value]): Headers[number] => [
      name,
      /^accept-encoding$/i.test(name) ? decodableEncodings(value) : value,
    ]);
  const all = overridden([['Host', target.host], ...own], overrides);
  const framed = all.filter(([name]) => !/^(?:content-length|transfer-encoding)$/i.test(name));
  const hasLength = body.length > 0 || /^(?:POST|PUT|PATCH)$/.test(method);
  return hasLength ? [...framed, ['Content-Length', String(body.length)]] : framed;
}

/**
 * Sends a request to `target`, whose path goes before the request's. It follows no redirect, and masks nothing.
 * Throws a MockError where no response begins.
 */
export function sendRequest(
  request: Exchange['request'],
  target: URL | string,
  { headers: overrides = [], timeoutMs = 30_000, maxBytes = 32_000_000, insecure = false }: SendOptions = {},
): Promise<Required<Exchange>> {
  return new Promise<Required<Exchange>>((resolve, reject) => {
    const to = readTarget(String(target), 'the target');
    const url = to.pathname.replace(/\/$/, '') + pathAndQuery(request.url);
    const headers = headersFor(request, to, overrides);
    const { method, body } = request;
    const options = { method, path: url, headers: headers.flat(), agent: false, rejectUnauthorized: !insecure };
    const outgoing = (to.protocol === 'https:' ? https : http).request(to, options);
    let cut: string | undefined;
    let hasBegun = false;
    const stop = (reason: string): void => {
      cut ??= reason;
      outgoing.destroy(new Error(reason));
    };
    const timer =
      timeoutMs > 0 ? setTimeout(stop, Math.min(timeoutMs, 2 ** 31 - 1), `it took over ${timeoutMs} ms`) : undefined;
    const fail = (reason: string): void => {
      clearTimeout(timer);
      reject(new MockError(`no response from ${to.origin}: ${reason}`));
    };
    outgoing.on('error', (error) => hasBegun || fail(messageOf(error)));
    outgoing.on('close', () => hasBegun || fail('it closed the connection'));
    outgoing.on('response', (incoming) => {
      hasBegun = true;
      const chunks: Buffer[] = [];
      let bytes = 0;
      incoming.on('error', () => {});
      incoming.on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        bytes += chunk.length;
        if (bytes > maxBytes) stop(`it is over ${maxBytes} bytes`);
      });
      incoming.on('close', () => {
        clearTimeout(timer);
        if (!incoming.complete) cut ??= 'the connection ended early';
        const message = { headers: headerPairs(incoming.rawHeaders), body: Buffer.concat(chunks), cut };
        resolve({
          request: { method, url, origin: to.origin, headers, body },
          response: { ...storedMessage(message, maxBytes), status: incoming.statusCode as number },
        });
      });
    });
    outgoing.end(body.length > 0 ? body : undefined);
  }).catch((error) => {
    throw error instanceof MockError ? error : new MockError(`the request cannot be sent: ${messageOf(error)}`);
  });
}
