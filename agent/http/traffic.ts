import type { IncomingMessage, ServerResponse } from 'node:http';
import { type Exchange, headerOf, headerPairs, type Message, storedMessage } from '../../recording/exchange.js';
import type { Traffic } from '../target.js';

/** The bytes of one body as they pass, up to a limit. */
class Body {
  bytes = 0;
  #isCut = false;
  readonly #chunks: Buffer[] = [];

  constructor(private readonly limit: number) {}

  /** It copies the chunk, which the app may use again. */
  add(chunk: unknown, encoding: unknown): void {
    if (this.#isCut || (typeof chunk !== 'string' && !(chunk instanceof Uint8Array)) || chunk.length === 0) return;
    const room = this.limit - this.bytes;
    const kept = typeof chunk === 'string' ? chunk.slice(0, room + 1) : chunk.subarray(0, room + 1);
    const known = Buffer.isEncoding(encoding as string) ? (encoding as BufferEncoding) : 'utf8';
    const copy = typeof kept === 'string' ? Buffer.from(kept, known) : Buffer.from(kept);
    this.#isCut = copy.length > room || kept.length < chunk.length;
    this.#chunks.push(copy.subarray(0, room));
    this.bytes += Math.min(copy.length, room);
  }

  message(headers: Message['headers'], isWhole: boolean, isChunked: boolean): Message {
    const sent = Buffer.concat(this.#chunks);
    const tooLarge = `it is larger than a quarter of limits.recordingBytes (${this.limit} bytes)`;
    const cut = this.#isCut ? tooLarge : isWhole ? undefined : 'the recording ended before all of it had passed';
    return storedMessage({ headers, body: isChunked ? withoutChunkSizes(sent) : sent, cut }, this.limit);
  }
}

function withoutChunkSizes(sent: Buffer): Buffer {
  const chunks: Buffer[] = [];
  for (let at = 0; ; ) {
    const start = sent.indexOf('\r\n', at) + 2;
    const size = start < 2 ? 0 : Number.parseInt(sent.toString('latin1', at, start), 16);
    if (!(size > 0)) return Buffer.concat(chunks);
    chunks.push(sent.subarray(start, start + size));
    at = start + size + 2;
  }
}

/** The head as Node sent it, with what `writeHead` was given and what Node added. */
const headOf = (response: ServerResponse): string | undefined => Reflect.get(response, '_header') ?? undefined;

/** One request and its response. Nothing is parsed or decoded until the recording is kept. */
export class ServerTraffic implements Traffic {
  readonly received: Body;
  readonly sent: Body;
  /** A router changes `url` as it goes. */
  readonly #line: Pick<Exchange['request'], 'method' | 'url'>;
  readonly #rawHeaders: string[];
  readonly #isSecure: boolean;
  /** As they were when the recording ended. */
  #last: { isReceived: boolean; isSent: boolean; head: string | undefined } | undefined;

  constructor(
    readonly request: IncomingMessage,
    readonly response: ServerResponse,
    limit: number,
    private readonly onStop: () => void,
  ) {
    this.received = new Body(limit);
    this.sent = new Body(limit);
    this.#line = { method: request.method ?? '', url: request.url ?? '' };
    this.#rawHeaders = request.rawHeaders.slice();
    this.#isSecure = 'encrypted' in request.socket;
  }

  get bytes(): number {
    return this.received.bytes + this.sent.bytes;
  }

  get status(): number | undefined {
    const head = this.#last ? this.#last.head : headOf(this.response);
    return head === undefined ? undefined : Number(head.slice(9, 12));
  }

  get statusToBe(): number | undefined {
    return Reflect.getOwnPropertyDescriptor(this.response, 'statusCode')?.value;
  }

  get isClosed(): boolean {
    return this.response.destroyed || this.request.socket?.destroyed !== false;
  }

  stop(): void {
    const { request, response } = this;
    this.#last = { isReceived: request.complete, isSent: response.writableEnded, head: headOf(response) };
    this.onStop();
  }

  /** Where another rule still records the request, this gives what has passed so far. */
  exchange(): Exchange {
    const { request, response, status } = this;
    const { isReceived = request.complete, isSent = response.writableEnded } = this.#last ?? {};
    const headers = headerPairs(this.#rawHeaders);
    const origin = `${this.#isSecure ? 'https' : 'http'}://${headerOf({ headers }, 'host') ?? 'localhost'}`;
    const length = headerOf({ headers }, 'content-length');
    const isWhole = length === undefined ? isReceived : this.received.bytes >= Number(length);
    const given = { ...this.#line, origin, ...this.received.message(headers, isWhole, false) };
    if (status === undefined) return { request: given };
    const lines = (headOf(response) as string).split('\r\n').slice(1, -2);
    const sent = lines.map((line): [string, string] => [
      line.slice(0, line.indexOf(':')),
      line.slice(line.indexOf(':') + 2),
    ]);
    return {
      request: given,
      response: { status, ...this.sent.message(sent, isSent, response.chunkedEncoding) },
    };
  }
}
