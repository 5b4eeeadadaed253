// One HTTP request and its response, as a route rule or the mock server's proxy stores them.
import { newId } from './id.js';
import type { Body, Recording, Summary } from './recording.js';
import { UNDEFINED } from './values.js';

export interface Message {
  /** In order, as they were spelled. */
  headers: [name: string, value: string][];
  /** With any transfer and content encoding undone, so that it can be masked and compared. */
  body: Uint8Array;
  /** Why `body` is not all of it. */
  cut?: string;
}

export interface Exchange {
  /** `url` is the path and the query. `origin` is `http://host:port`, where the request went. */
  request: Message & { method: string; url: string; origin: string };
  /** Missing where the connection ended before the response began. */
  response?: Message & { status: number };
}

export function headerOf({ headers }: Pick<Message, 'headers'>, name: string): string | undefined {
  return headers.findLast(([each]) => each.toLowerCase() === name)?.[1];
}

/** From Node's `rawHeaders`. */
export function headerPairs(raw: readonly string[]): Message['headers'] {
  return raw.flatMap((name, i): Message['headers'] => (i % 2 === 0 ? [[name, raw[i + 1]]] : []));
}

type Decoder = (bytes: Uint8Array, options: { maxOutputLength: number }) => Buffer;

function decoderOf(encoding: string, bytes: Uint8Array): Decoder | undefined {
  // The recorder imports this file, and an app that records no request should not load zlib for it.
  const zlib = require('node:zlib') as typeof import('node:zlib');
  const decoders = new Map<string, Decoder>([
    ['identity', () => Buffer.from(bytes)],
    ['gzip', zlib.gunzipSync],
    ['x-gzip', zlib.gunzipSync],
    ['deflate', (bytes[0] & 15) === 8 ? zlib.inflateSync : zlib.inflateRawSync],
    ['br', zlib.brotliDecompressSync],
    ['zstd', zlib.zstdDecompressSync],
  ]);
  return decoders.get(encoding);
}

/** Undoes what a Content-Encoding header lists. Throws where it cannot, or not within `limit` bytes. */
export function decodeBody(body: Uint8Array, encodings: string, limit: number): Uint8Array {
  const names = body.length > 0 ? (encodings.toLowerCase().match(/[\w-]+/g) ?? []) : [];
  return names.reduceRight(
    (bytes, name) => (decoderOf(name, bytes) as Decoder)(bytes, { maxOutputLength: limit }),
    body,
  );
}

/** These describe the bytes on the wire, which are not what is stored. */
const FRAMING = /^(content-encoding|content-length|transfer-encoding)$/i;

/**
 * Makes a stored message of one as it was sent. A body that cannot be decoded within `limit` bytes cannot be masked
 * either, and is left out.
 */
export function storedMessage({ headers, body, cut }: Message, limit: number): Message {
  const kept = headers.filter(([name]) => !FRAMING.test(name));
  const encodings = headerOf({ headers }, 'content-encoding') ?? '';
  try {
    return { headers: kept, body: decodeBody(body, encodings, limit), cut };
  } catch {
    const reason = cut ?? `its ${encodings} encoding could not be undone within ${limit} bytes`;
    return { headers: kept, body: new Uint8Array(0), cut: reason };
  }
}

/** From the W3C header `traceparent`: `version-trace-parent-flags`. */
export function traceIdOf({ request }: Exchange): string | undefined {
  return /^[\da-f]{2}-([\da-f]{32})-/.exec(headerOf(request, 'traceparent') ?? '')?.[1];
}

export function httpSummary({ request, response }: Exchange): NonNullable<Summary['http']> {
  return { method: request.method, url: request.url, status: response?.status };
}

/** A recording that holds an exchange and no code. It is not masked yet. */
export function exchangeRecording(exchange: Exchange, startedAt: number, durationMs: number): Recording {
  const { request, response } = exchange;
  const { timeZone, locale } = new Intl.DateTimeFormat().resolvedOptions();
  const body: Body = {
    node: process.version,
    timeZone,
    locale,
    exchange,
    root: { how: 'exchange', target: UNDEFINED, self: UNDEFINED, args: [] },
    modules: [],
    things: [],
    events: [],
    frames: [],
    finals: [],
    stacks: [],
    ran: [],
    livePackages: [],
  };
  const summary: Summary = {
    id: newId(startedAt),
    method: `${request.method} ${request.url.replace(/\?.*/s, '')}`,
    startedAt,
    durationMs,
    pid: process.pid,
    threadId: 0,
    outcome: response ? 'returned' : 'unfinished',
    http: { ...httpSummary(exchange), proxied: true, codeless: true },
  };
  return { summary, body, sources: [] };
}
