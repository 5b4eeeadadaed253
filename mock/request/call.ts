import type { IncomingMessage } from 'node:http';
import querystring from 'node:querystring';
import { decodeBody } from '../../recording/exchange.js';
import { Refusal } from '../error.js';
import type { MockRequest } from '../types.js';
import { parseBody, parseCookies, parseQuery } from './parse.js';
import { hasBody, parsedEarlier, peekBody, tooLarge } from './read.js';

const NO_BYTES = Buffer.alloc(0);

/** Undoes a path's escapes, but those of `/` and `%`, which would change what it says. */
export function plainPath(path: string): string {
  return path.includes('%') ? path.replace(/(?:%(?!2[5f])[\da-f]{2})+/gi, (text) => querystring.unescape(text)) : path;
}

export function splitUrl(url: string): [path: string, query: string] {
  const at = url.indexOf('?');
  return at < 0 ? [url, ''] : [url.slice(0, at), url.slice(at + 1)];
}

/** What follows `prefix` in a path or URL that is within it. */
export function after(prefix: string, url: string): string | undefined {
  const start = prefix.replace(/\/\**$/, '');
  return url.startsWith(start) && /^(?:[/?]|$)/.test(url.slice(start.length)) ? url.slice(start.length) : undefined;
}

/** One request on its way through the mock server. Its body is read when something needs it. */
export class Call {
  readonly request: MockRequest;
  /** As patterns are matched against it. */
  readonly path: string;
  #bytes: Promise<Buffer> | undefined;
  #parsed: Promise<void> | undefined;

  /** `origin` is where a client of the forward proxy sent it. */
  constructor(
    readonly req: IncomingMessage,
    url: string,
    private readonly limit: number,
    readonly origin?: URL,
  ) {
    const [path, query] = splitUrl(url);
    const { method = 'GET', headers } = req;
    const cookies = parseCookies(headers.cookie);
    this.path = plainPath(path);
    this.request = {
      method,
      url,
      path,
      params: {},
      query: parseQuery(query),
      headers,
      cookies,
      body: undefined,
      files: {},
    };
  }

  /** With any content encoding undone. */
  bytes(): Promise<Buffer> {
    this.#bytes ??= this.#read();
    return this.#bytes;
  }

  /** Fills in the request's `body` and `files`. */
  parse(): Promise<void> | undefined {
    if (hasBody(this.req)) this.#parsed ??= this.#parse();
    return this.#parsed;
  }

  async #read(): Promise<Buffer> {
    const { req, limit } = this;
    if (!hasBody(req)) return NO_BYTES;
    const earlier = parsedEarlier(req);
    if (earlier) return earlier;
    const bytes = await peekBody(req, limit);
    const encoding = req.headers['content-encoding'];
    try {
      return encoding ? Buffer.from(decodeBody(bytes, encoding, limit)) : bytes;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(limit);
      throw new Refusal(400, `the body's ${encoding} encoding cannot be undone`);
    }
  }

  async #parse(): Promise<void> {
    const { req, request } = this;
    if (req.readableEnded) request.body = Reflect.get(req, 'body');
    else Object.assign(request, await parseBody(await this.bytes(), req.headers['content-type']));
  }
}
