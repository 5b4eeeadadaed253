import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket, WebSocketServer } from 'ws';
import type { Moment } from '../engine/looking/cause.js';
import type { Position } from '../process/protocol.js';
import type { Debugging } from '../process/replayer.js';
import { type Address, DEFAULT_PORT, formatAddress, isAllowedHost } from './address.js';
import { Connection } from './connection.js';
import { answerDiscovery } from './discovery.js';

const PARTING_MS = 500;
const SOCKET_OPTIONS = { perMessageDeflate: false, maxPayload: 0 };

/** Stands where Node's inspector would, and passes each client on to that of the process that replays. */
export class Relay implements Debugging {
  readonly #id = randomUUID();
  readonly #server = http.createServer();
  readonly #sockets = new WebSocketServer({ noServer: true, ...SOCKET_OPTIONS });
  readonly #connections = new Set<Connection>();
  readonly #findInspector: () => Promise<string | undefined>;
  #host = '';

  constructor(findInspector: () => Promise<string | undefined>) {
    this.#findInspector = findInspector;
    this.#server.on('request', (request, response) => answerDiscovery(request, response, this.#host, this.#id));
    this.#server.on('upgrade', (request, socket, head) => {
      socket.on('error', () => {});
      this.#accept(request, socket, head).catch(() => socket.destroy());
    });
  }

  /** Gives the URL that a client connects to. */
  async listen({ host, port }: Address): Promise<string> {
    try {
      await once(this.#server.listen(port ?? DEFAULT_PORT, host), 'listening');
    } catch (error) {
      if (port !== undefined || (error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
      await once(this.#server.listen(0, host), 'listening');
    }
    this.#host = formatAddress(host, (this.#server.address() as AddressInfo).port);
    return `ws://${this.#host}/${this.#id}`;
  }

  get isAttached(): boolean {
    return this.#connections.size > 0;
  }

  /** A client has turned the debugger on and has finished setting up. */
  get isReady(): boolean {
    return [...this.#connections].some(({ isEnabled, isReady }) => isEnabled && isReady);
  }

  async beforeCall(entry: Position | undefined, cause: Moment | undefined): Promise<void> {
    const debuggers = [...this.#connections].filter(({ isEnabled }) => isEnabled);
    await Promise.all(debuggers.map((connection) => connection.letClientCatchUp()));
    await Promise.all(debuggers.map((connection) => connection.beforeCall(entry, cause)));
  }

  afterCall(): void {
    for (const connection of this.#connections) connection.afterCall();
  }

  /** Lets the last answers reach the clients, then drops them. */
  async close(): Promise<void> {
    const patiently = (work: Promise<unknown>[]): Promise<unknown> =>
      Promise.race([Promise.allSettled(work), sleep(PARTING_MS, undefined, { ref: false })]);
    this.#server.close();
    await patiently([...this.#connections].map((connection) => connection.flush()));
    for (const client of this.#sockets.clients) client.close(1000);
    await patiently([...this.#sockets.clients].map((client) => once(client, 'close')));
    for (const client of this.#sockets.clients) client.terminate();
    this.#server.closeAllConnections();
  }

  async #accept(request: http.IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    if (!isAllowedHost(request.headers.host) || request.url !== `/${this.#id}`) {
      socket.end('HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\n', () => socket.destroy());
      return;
    }
    const inspector = new WebSocket((await this.#findInspector()) ?? '', SOCKET_OPTIONS);
    // An error closes a socket too, and the connection acts on that.
    inspector.on('error', () => {});
    await once(inspector, 'open');
    socket.once('close', () => inspector.close());
    if (socket.destroyed) inspector.terminate();
    this.#sockets.handleUpgrade(request, socket, head, (client) => {
      const connection = new Connection(client, inspector);
      this.#connections.add(connection);
      client.on('error', () => {}).on('close', () => this.#connections.delete(connection));
    });
  }
}
