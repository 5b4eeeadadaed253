// Reads a request's body, and leaves it in the stream for a raw handler, the proxy or the next middleware.
import type { IncomingMessage } from 'node:http';
import querystring from 'node:querystring';
import { Refusal } from '../error.js';
import { mediaType } from '../exchange/headers.js';

export function tooLarge(limit: number): Refusal {
  return new Refusal(413, `the body is over the limit of ${limit} bytes, which "bodyLimit" or --body-limit raises`);
}

export function hasBody({ headers, httpVersionMajor, method }: IncomingMessage): boolean {
  if (headers['content-length'] !== undefined) return Number(headers['content-length']) > 0;
  return httpVersionMajor > 1 ? method !== 'GET' && method !== 'HEAD' : headers['transfer-encoding'] !== undefined;
}

/** Where an earlier middleware has read the stream, the bytes of what it left in `req.body`. */
export function parsedEarlier(req: IncomingMessage): Buffer | undefined {
  if (!req.readableEnded) return undefined;
  const body = Reflect.get(req, 'body') ?? '';
  if (typeof body === 'string' || body instanceof Uint8Array) return Buffer.from(body as string);
  const isForm = mediaType(req.headers['content-type']) === 'application/x-www-form-urlencoded';
  return Buffer.from(isForm ? querystring.stringify(body) : JSON.stringify(body));
}

/** A request of HTTP/2 is `complete` only once it has been read, and nothing public says that all of it has come. */
const hasArrived = (req: IncomingMessage): boolean => req.complete || Reflect.get(req, '_readableState').ended;

export function peekBody(req: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (Number(req.headers['content-length']) > limit) throw tooLarge(limit);
    const chunks: Buffer[] = [];
    let size = 0;
    const abandoned = (): void => reject(new Refusal(400, 'the request ended before its body did'));
    const take = (): boolean => {
      while (req.readableLength > 0 && size <= limit) size += chunks[chunks.push(req.read()) - 1].length;
      if (size <= limit && !hasArrived(req)) return false;
      req.off('readable', take).off('close', abandoned);
      const body = Buffer.concat(chunks);
      // The stream ends in the next tick, unless it has data again by then.
      req.unshift(body);
      if (size > limit) reject(tooLarge(limit));
      else resolve(body);
      return true;
    };
    if (req.destroyed) abandoned();
    else if (!take()) req.on('readable', take).on('close', abandoned);
  });
}
