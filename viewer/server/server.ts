import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { isRecord } from '../../agent/config/shape.js';
import { reasonOf } from '../../recording/dump/error.js';
import { withoutPasswords } from '../../recording/store/address.js';
import { messageOf, ViewerError } from '../error.js';
import type { Surroundings } from '../surroundings.js';
import { type Asset, readAssets } from './assets.js';
import { admit, HEADERS } from './guard.js';
import { type Handlers, openHandlers } from './handlers.js';

const HOST = '127.0.0.1';
const MOST_BYTES = 40_000_000;

export interface Viewer {
  url: string;
  port: number;
  close(): Promise<void>;
}

const json = (value: unknown): Asset => ({ type: 'application/json', content: JSON.stringify(value) });

async function readInput(request: http.IncomingMessage): Promise<object> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request) {
    bytes += chunk.length;
    if (bytes <= MOST_BYTES) chunks.push(chunk);
  }
  if (bytes > MOST_BYTES) throw new ViewerError(`The request is over ${MOST_BYTES} bytes.`, 413);
  const input: unknown = JSON.parse(Buffer.concat(chunks).toString() || '{}');
  if (!isRecord(input)) throw new ViewerError('The request must be a JSON object.');
  return input;
}

async function call(handlers: Handlers, name: string, request: http.IncomingMessage): Promise<Asset> {
  if (!Object.hasOwn(handlers, name)) throw new ViewerError('There is no such page.', 404);
  if (request.method !== 'POST') throw new ViewerError('This takes a POST.', 405);
  return json(await handlers[name as keyof Handlers]((await readInput(request)) as never));
}

/** Port 0 is any free one. */
export async function startViewer(surroundings: Surroundings, port: number): Promise<Viewer> {
  const token = randomBytes(24).toString('hex');
  const assets = readAssets(token);
  const { handlers, close } = openHandlers(surroundings);

  const server = http.createServer(async (request, response) => {
    const [, pathname, query] = /^([^?]*)(.*)$/s.exec(request.url ?? '') as RegExpExecArray;
    const name = /^\/api\/(\w+)$/.exec(pathname)?.[1];
    const send = (status: number, { type, content }: Asset): void => {
      response.writeHead(status, { ...HEADERS, 'Content-Type': type }).end(content);
    };
    try {
      admit(request, new URLSearchParams(query), token);
      send(200, assets.get(pathname) ?? (await call(handlers, name ?? '', request)));
    } catch (error) {
      const message = withoutPasswords(messageOf(error));
      const refusal = name ? json({ error: message }) : { type: 'text/plain; charset=utf-8', content: `${message}\n` };
      send(error instanceof ViewerError ? error.status : 400, refusal);
    }
  });
  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'it is in use' : reasonOf(error);
    throw new ViewerError(`cannot listen on port ${port}: ${reason}. Give another --port, or none for a free one`);
  }
  const bound = (server.address() as AddressInfo).port;
  return {
    url: `http://${HOST}:${bound}/?token=${token}`,
    port: bound,
    async close() {
      server.close();
      server.closeAllConnections();
      await close();
    },
  };
}
