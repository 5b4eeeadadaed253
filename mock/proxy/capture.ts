// Copies an exchange as it passes through the proxy.
import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { type Exchange, headerPairs, type Message, storedMessage } from '../../recording/exchange.js';
import { type Headers, without } from '../exchange/headers.js';
import type { Recordings } from '../recordings/recordings.js';
import type { Call } from '../request/call.js';
import { hasBody } from '../request/read.js';

/** Gives a function that tells what has passed so far. */
function copyOf(stream: Readable, headers: Headers, limit: number): (isWhole: boolean) => Message {
  const chunks: Buffer[] = [];
  let size = 0;
  stream.on('data', (chunk: Buffer) => {
    if (size < limit) chunks.push(chunk);
    size += chunk.length;
  });
  return (isWhole) => {
    const cut =
      size > limit ? `it is over limits.recordingBytes (${limit})` : isWhole ? undefined : 'the connection ended early';
    return storedMessage({ headers, body: Buffer.concat(chunks).subarray(0, limit), cut }, limit);
  };
}

/** Call it in the tick in which `body` is piped. Gives the function that takes the upstream's response. */
export function capture(
  call: Call,
  body: Readable,
  origin: string,
  recordings: Recordings,
): (response: IncomingMessage) => void {
  const { req, request } = call;
  const limit = recordings.project.recordingBytes;
  const start = performance.now();
  // A body that another middleware has parsed is decoded already.
  const headers = without(
    headerPairs(req.rawHeaders),
    body === req ? /^(?::|proxy-)/i : /^(?::|proxy-|content-encoding$)/i,
  );
  const asked = copyOf(body, headers, limit);
  return (response) => {
    const given = copyOf(response, headerPairs(response.rawHeaders), limit);
    response.once('close', () => {
      const exchange: Exchange = {
        request: { ...asked(body.readableEnded || !hasBody(req)), method: request.method, url: request.url, origin },
        response: { ...given(response.readableEnded), status: response.statusCode as number },
      };
      recordings.add(exchange, performance.timeOrigin + start, performance.now() - start);
    });
  };
}
