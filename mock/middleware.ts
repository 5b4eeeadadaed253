// The mock within another's server.
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { dispatch, dispatchSocket, fail, notFound } from './dispatch.js';
import { Engine } from './engine.js';
import { messageOf } from './error.js';
import { SOURCE_HEADER } from './source.js';
import type { MockOptions, Next } from './types.js';
import { onWebSocket } from './upgrades.js';

export interface Mock {
  /** Without `next`, as the listener of a server, it answers 404 itself. */
  (req: IncomingMessage, res: ServerResponse, next?: Next): void;
  /** Rejects where the mock file or the options are wrong. Requests wait for it. */
  ready: Promise<void>;
  /** Answers, or gives false and leaves the request as it was. Connect would take a `handle` for an app's. */
  answer(req: IncomingMessage, res: ServerResponse): Promise<boolean>;
  /** Serves WebSocket rules and upstreams on this server, and leaves its other WebSockets alone. */
  attach(server: EventEmitter): void;
  close(): Promise<void>;
}

const OWN_HEADERS = [
  SOURCE_HEADER,
  'vary',
  ...['allow-origin', 'allow-credentials', 'expose-headers'].map((name) => `access-control-${name}`),
];

/** Middleware for Express, Connect, Vite and webpack-dev-server. */
export function createMock(options: MockOptions = {}): Mock {
  const engine = new Engine(options);
  const sockets = new Set<Duplex>();
  engine.ready.catch((error) => engine.log(messageOf(error)));

  async function handle(req: IncomingMessage, res: ServerResponse, isGuest = true): Promise<boolean> {
    const { url } = req;
    const headers = OWN_HEADERS.map((name) => [name, res.getHeader(name)] as const);
    try {
      await engine.ready;
      if (await dispatch(engine, req, res, isGuest)) return true;
      if (!isGuest) throw notFound(engine, req);
    } catch (error) {
      fail(engine, res, error);
      return true;
    }
    req.url = url;
    for (const [name, value] of res.headersSent ? [] : headers) {
      if (value === undefined) res.removeHeader(name);
      else res.setHeader(name, value);
    }
    return false;
  }

  function attach(server: EventEmitter): void {
    onWebSocket(server, async (req, socket, head) => {
      // A proxy for every path must not take Vite's own connection.
      if (/^vite-/.test(req.headers['sec-websocket-protocol'] ?? '')) return;
      await engine.ready;
      if (await dispatchSocket(engine, req, socket, head))
        sockets.add(socket.once('close', () => sockets.delete(socket)));
      else if (server.listenerCount('upgrade') === 1) throw notFound(engine, req);
    });
  }

  function close(): Promise<void> {
    for (const socket of sockets) socket.destroy();
    return engine.close();
  }

  const middleware = (req: IncomingMessage, res: ServerResponse, next?: Next): void => {
    handle(req, res, next !== undefined).then((isAnswered) => isAnswered || next?.());
  };
  return Object.assign(middleware, {
    ready: engine.ready,
    answer: (req: IncomingMessage, res: ServerResponse) => handle(req, res),
    attach,
    close,
  });
}
