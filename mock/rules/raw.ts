// Runs a `(req, res, next)` handler, with the few helpers that Express has made a habit.
import type { ServerResponse } from 'node:http';
import { endWith } from '../reply.js';
import type { Call } from '../request/call.js';
import type { RawHandler, RawRequest, RawResponse } from '../types.js';

const HELPERS: Pick<RawResponse, 'status' | 'set' | 'json' | 'send'> & ThisType<RawResponse> = {
  status(code) {
    this.statusCode = code;
    return this;
  },
  set(name, value) {
    return this.setHeader(name, value);
  },
  json(body) {
    if (!this.hasHeader('content-type')) this.setHeader('content-type', 'application/json; charset=utf-8');
    return this.send(JSON.stringify(body));
  },
  send(body) {
    endWith(this, body);
    return this;
  },
};

/** Gives false where the handler passes the request on. */
export function runRaw(handler: RawHandler, { req, request }: Call, res: ServerResponse): Promise<boolean> {
  for (const [name, helper] of Object.entries(HELPERS)) if (!(name in res)) Reflect.set(res, name, helper);
  for (const key of ['url', 'params', 'query', 'cookies', 'body', 'files'] as const) {
    const value = request[key];
    // Express has a getter for `query`.
    if (value !== undefined)
      Object.defineProperty(req, key, { value, writable: true, configurable: true, enumerable: true });
  }
  return new Promise((resolve, reject) => {
    const answered = (): void => resolve(true);
    const next = (error?: unknown): void => {
      res.off('close', answered);
      if (error && error !== 'route') reject(error);
      else resolve(false);
    };
    res.once('close', answered);
    Promise.resolve(handler(req as RawRequest, res as RawResponse, next)).catch(reject);
  });
}
