import type { EventEmitter } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { headerPairs } from '../recording/exchange.js';
import { asRefusal } from './dispatch.js';
import { without } from './exchange/headers.js';
import { refuseSocket } from './reply.js';

type Take = (req: IncomingMessage, socket: Duplex, head: Buffer) => Promise<void>;

const isWebSocket = ({ headers }: IncomingMessage): boolean => headers.upgrade?.toLowerCase() === 'websocket';

/** A listener that answers with what `take` throws. */
export function guarded(take: Take): Take {
  return (req, socket, head) => {
    socket.on('error', () => {});
    return take(req, socket, head).catch((error) => refuseSocket(socket, asRefusal(error)));
  };
}

/** Has the request read again, without its offer. */
function decline(server: EventEmitter, req: IncomingMessage, socket: Duplex, head: Buffer): void {
  const headers = without(headerPairs(req.rawHeaders), /^upgrade$/i).map(([name, value]) => `${name}: ${value}\r\n`);
  const text = `${req.method} ${req.url} HTTP/${req.httpVersion}\r\n${headers.join('')}\r\n`;
  socket.unshift(Buffer.concat([Buffer.from(text, 'latin1'), head]));
  const reader = http.createServer();
  for (const event of ['request', 'upgrade']) reader.on(event, (...args) => server.emit(event, ...args));
  reader.emit('connection', socket);
}

/**
 * Listens for WebSockets alone. Some clients offer HTTP/2 with every request, which Node would hand to this listener
 * too, and they expect an ordinary answer.
 */
export function onWebSocket(server: EventEmitter, take: Take): void {
  const isAlone = (): boolean => server.listenerCount('upgrade') === 1;
  // Newer versions of Node ask first, and cannot read such a request again.
  const asked = Reflect.get(server, 'shouldUpgradeCallback');
  if (typeof asked === 'function') {
    const shouldUpgrade = (req: IncomingMessage): boolean =>
      (isWebSocket(req) || !isAlone()) && asked.call(server, req);
    Reflect.set(server, 'shouldUpgradeCallback', shouldUpgrade);
  }
  server.on('upgrade', (req, socket, head) => {
    if (isWebSocket(req)) guarded(take)(req, socket, head);
    else if (isAlone()) decline(server, req, socket, head);
  });
}
