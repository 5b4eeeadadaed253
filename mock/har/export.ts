import { STATUS_CODES } from 'node:http';
import { headerOf, type Message } from '../../recording/exchange.js';
import { textOf } from '../exchange/content.js';
import { grouped } from '../exchange/headers.js';
import { pathAndQuery } from '../exchange/send.js';
import type { Stored } from '../exchange/stored.js';
import type { HarEntry, Pair } from './format.js';

const pairs = (list: Iterable<[string, string]>): Pair[] => Array.from(list, ([name, value]) => ({ name, value }));

function cookiesOf(message: Message): Pair[] {
  const groups = grouped(message.headers);
  const sent = groups.get('cookie')?.flatMap((line) => line.split(';')) ?? [];
  const set = groups.get('set-cookie')?.map((line) => line.split(';')[0]) ?? [];
  return [...sent, ...set].flatMap((text) => {
    const [, name, value] = /^\s*([^=]+)=(.*)$/s.exec(text) ?? [];
    return name ? [{ name, value }] : [];
  });
}

function partsOf(message: Message, encodingKey: 'encoding' | '_encoding') {
  const { headers, body, cut } = message;
  const text = textOf(body);
  const content =
    text === undefined ? { text: Buffer.from(body).toString('base64'), [encodingKey]: 'base64' } : { text };
  return {
    head: {
      httpVersion: 'HTTP/1.1',
      cookies: cookiesOf(message),
      headers: pairs(headers),
      headersSize: -1,
      bodySize: body.length,
    },
    content: { mimeType: headerOf(message, 'content-type') ?? '', ...content, _cut: cut },
  };
}

export function harEntry({ summary, exchange }: Stored): HarEntry {
  const { request, response = { status: 0, headers: [], body: new Uint8Array(0) } } = exchange;
  const [asked, given] = [partsOf(request, '_encoding'), partsOf(response, 'encoding')];
  const url = pathAndQuery(request.url);
  return {
    startedDateTime: new Date(summary.startedAt).toISOString(),
    time: summary.durationMs,
    request: {
      method: request.method,
      url: request.origin + url,
      ...asked.head,
      queryString: pairs(new URLSearchParams(url.replace(/^[^?]*/, ''))),
      postData: request.body.length > 0 || request.cut ? asked.content : undefined,
    },
    response: {
      status: response.status,
      statusText: STATUS_CODES[response.status] ?? '',
      ...given.head,
      redirectURL: headerOf(response, 'location') ?? '',
      content: { size: response.body.length, ...given.content },
    },
    cache: {},
    timings: { send: 0, wait: summary.durationMs, receive: 0 },
  };
}
