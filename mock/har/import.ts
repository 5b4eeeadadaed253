import { type Exchange, exchangeRecording, headerOf, type Message } from '../../recording/exchange.js';
import type { Recording } from '../../recording/recording.js';
import { MockError, messageOf } from '../error.js';
import { isValidHeader, mediaType, without } from '../exchange/headers.js';
import type { HarEntry, Pair } from './format.js';

export interface Imported {
  /** They are not masked yet. */
  recordings: Recording[];
  /** The entries that hold no HTTP exchange, each with its number and the reason. */
  skipped: string[];
}

type Content = Partial<HarEntry['response']['content'] & { params: Pair[] }>;

const LACKING = 'the HAR file does not hold it';

function messageOfEntry(pairs: Pair[] | undefined, content: Content | undefined, isLacking: boolean): Message {
  const { text, params, mimeType, encoding = content?._encoding, _cut } = content ?? {};
  const given = (pairs ?? []).map(({ name, value }): [string, string] => [String(name), String(value ?? '')]);
  // A browser joins a header's values with line breaks, and stores a body decoded.
  const lines = given.flatMap(([name, value]) => value.split('\n').map((line): [string, string] => [name, line]));
  const inBytes = lines.map(([name, value]): [string, string] => [
    name,
    /[^\0-\xff]/.test(value) ? Buffer.from(value).toString('latin1') : value,
  ]);
  const headers = without(inBytes, /^(?:content-(?:encoding|length)|transfer-encoding)$/i).filter(isValidHeader);
  const isForm = !text && params?.length && mediaType(mimeType) === 'application/x-www-form-urlencoded';
  const form = isForm
    ? new URLSearchParams(params.map(({ name, value }) => [name, value ?? ''] as [string, string])).toString()
    : '';
  const body = Buffer.from(text || form, text && encoding === 'base64' ? 'base64' : 'utf8');
  if (body.length > 0 && typeof mimeType === 'string' && mimeType && !headerOf({ headers }, 'content-type'))
    headers.push(['Content-Type', mimeType]);
  return { headers, body, cut: typeof _cut === 'string' ? _cut : isLacking && body.length === 0 ? LACKING : undefined };
}

function exchangeOf({ request, response }: HarEntry): Exchange {
  if (typeof request?.url !== 'string' || !URL.canParse(request.url)) throw new Error('it has no URL');
  if (typeof request.method !== 'string' || !/^[A-Za-z-]+$/.test(request.method)) throw new Error('it has no method');
  const { protocol, origin, pathname, search } = new URL(request.url);
  if (!/^https?:$/.test(protocol)) throw new Error(`its URL begins with ${protocol}`);
  const { status = 0, content } = response ?? {};
  if (status !== 0 && !(Number.isInteger(status) && status >= 200 && status <= 999))
    throw new Error(`its status is ${JSON.stringify(status)}`);
  const method = request.method.toUpperCase();
  const asked = messageOfEntry(request.headers, request.postData, request.bodySize > 0);
  const isLacking = content?.size > 0 && method !== 'HEAD' && status !== 304;
  return {
    request: { ...asked, method, url: pathname + search, origin },
    response: status === 0 ? undefined : { ...messageOfEntry(response.headers, content, isLacking), status },
  };
}

/** `name` is for messages. */
export function readHar(text: string, name: string): Imported {
  let entries: HarEntry[] | undefined;
  try {
    entries = JSON.parse(text)?.log?.entries;
  } catch (error) {
    throw new MockError(`${name} is not a HAR file: ${messageOf(error)}`);
  }
  if (!Array.isArray(entries)) throw new MockError(`${name} is not a HAR file: it has no log.entries`);
  const imported: Imported = { recordings: [], skipped: [] };
  const now = Date.now();
  entries.forEach((entry, i) => {
    try {
      const exchange = exchangeOf(entry ?? {});
      const time = Date.parse(entry.startedDateTime);
      // The fraction keeps the file's order among entries of the same millisecond.
      const startedAt = (time >= 0 ? time : now) + i / (entries.length + 1);
      const durationMs = typeof entry.time === 'number' && entry.time > 0 ? entry.time : 0;
      imported.recordings.push(exchangeRecording(exchange, startedAt, durationMs));
    } catch (error) {
      imported.skipped.push(`entry ${i + 1}: ${error instanceof TypeError ? 'it is malformed' : messageOf(error)}`);
    }
  });
  return imported;
}
