import { type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Refusal } from './error.js';
import { grouped, type Headers, isJsonType, mediaType } from './exchange/headers.js';
import { SOURCE_HEADER } from './source.js';
import type { MockRequest, Reply } from './types.js';

const JSON_TYPE = 'application/json; charset=utf-8';

/** Sends a reply, after the plugins have seen it. */
export type Respond = (reply: Reply, request: MockRequest, res: ServerResponse, callback?: string) => Promise<void>;

const isStream = (body: unknown): body is AsyncIterable<Uint8Array | string> =>
  typeof body === 'object' && body !== null && Symbol.asyncIterator in body;

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Text and bytes go as they are, and all else as JSON. */
export function endWith(res: ServerResponse, body: unknown): void {
  if (body === undefined || res.statusCode === 204 || res.statusCode === 304) {
    res.end();
    return;
  }
  const given = res.getHeader('content-type');
  const isText = typeof body === 'string' && !(isJsonType(mediaType(String(given))) && body !== '' && !isJson(body));
  const content = isText || body instanceof Uint8Array ? (body as string | Uint8Array) : (JSON.stringify(body) ?? '');
  const type = isText ? 'text/plain; charset=utf-8' : content === body ? 'application/octet-stream' : JSON_TYPE;
  if (!res.headersSent) {
    if (given === undefined) res.setHeader('content-type', type);
    res.setHeader('content-length', Buffer.byteLength(content));
  }
  res.end(content);
}

export function setHead(res: ServerResponse, { status, headers }: Reply): void {
  if (!Number.isInteger(status) || status < 200 || status > 999)
    throw new Error(`${status} is no status of a response`);
  res.statusCode = status;
  for (const [name, value] of Object.entries(headers)) if (value !== undefined) res.setHeader(name, value);
}

export async function sendReply(reply: Reply, res: ServerResponse, callback?: string): Promise<void> {
  const { body } = reply;
  setHead(res, reply);
  if (callback !== undefined) {
    res.setHeader('content-type', 'text/javascript; charset=utf-8').setHeader('x-content-type-options', 'nosniff');
    // The comment keeps a browser from taking the beginning for another kind of file.
    endWith(res, `/**/${callback}(${JSON.stringify(body ?? null)});`);
  } else if (isStream(body)) {
    res.flushHeaders();
    await pipeline(body, res).catch((error) => {
      if (error?.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
    });
  } else endWith(res, body);
}

/** For headers that another server made. The mock server's own `Vary` and source stay. */
export function setHeaders(res: ServerResponse, headers: Headers): void {
  for (const [name, values] of grouped(headers)) {
    const own = name === 'vary' ? res.getHeader(name) : undefined;
    if (own !== undefined)
      res.setHeader(
        name,
        [
          ...new Set(
            [own, ...values]
              .flat()
              .join(',')
              .split(/\s*,\s*/),
          ),
        ].join(', '),
      );
    else if (name !== SOURCE_HEADER) res.setHeader(name, values.length > 1 ? values : values[0]);
  }
}

export function refuse(res: ServerResponse, { status, message, details }: Refusal): void {
  if (res.headersSent) {
    res.destroy();
    return;
  }
  res.statusCode = status;
  res.removeHeader('content-encoding');
  res.setHeader('content-type', JSON_TYPE);
  endWith(res, { error: message, ...details });
}

/** For a request that Node has handed over with its socket: an upgrade, or a CONNECT. */
export function refuseSocket(socket: Duplex, { status, message, details }: Refusal): void {
  const body = JSON.stringify({ error: message, ...details });
  const headers = `connection: close\r\ncontent-type: ${JSON_TYPE}\r\ncontent-length: ${Buffer.byteLength(body)}`;
  socket
    .on('error', () => {})
    .end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${body}`, () => socket.destroy());
}
