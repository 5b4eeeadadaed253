import { DumpError } from '../../recording/dump/error.js';
import { readBody } from '../../recording/dump/reader.js';
import { type Exchange, exchangeRecording, type Message } from '../../recording/exchange.js';
import type { Masker } from '../../recording/mask/index.js';
import type { Listed, Store } from '../../recording/store/store.js';

export interface Stored extends Listed {
  exchange: Exchange;
  /** What its secrets were found as, where it has any. */
  masked?: string[];
}

function isMessage(message: Message | undefined): boolean {
  const isPair = (pair: unknown): boolean =>
    Array.isArray(pair) && typeof pair[0] === 'string' && typeof pair[1] === 'string';
  return Array.isArray(message?.headers) && message.headers.every(isPair) && message.body instanceof Uint8Array;
}

function isExchange(exchange: Exchange | undefined): exchange is Exchange {
  if (!exchange || !isMessage(exchange.request)) return false;
  const { request, response } = exchange;
  if (![request.method, request.url, request.origin].every((text) => typeof text === 'string')) return false;
  return !response || (isMessage(response) && Number.isInteger(response.status));
}

/** Reads the exchanges of recordings that have `summary.http`, one at a time. */
export async function* readExchanges(store: Store, entries: Listed[]): AsyncGenerator<Stored> {
  for (const { place, ...listed } of (await store.fetch(entries)).entries) {
    const { exchange, masked } = readBody(place);
    if (!isExchange(exchange)) throw new DumpError(`recording ${listed.index} holds no request that can be read`);
    yield { ...listed, exchange, masked };
  }
}

/**
 * The exchange with other stand-ins. A stand-in looks like a secret, so masking again changes exactly the places that
 * hold one, which a recording does not store.
 */
export function remasked({ exchange, masked }: Pick<Stored, 'exchange' | 'masked'>, finder: Masker): Exchange {
  return (masked && finder.mask(exchangeRecording(exchange, 0, 0)).body.exchange) || exchange;
}
