import { once } from 'node:events';
import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { readFile } from './config/check.js';
import { dispatch, dispatchSocket, type Forwarded, fail, notFound } from './dispatch.js';
import { Engine } from './engine.js';
import { MockError, messageOf, Refusal } from './error.js';
import { Forward } from './proxy/forward.js';
import { tell } from './source.js';
import type { KeyPair, MockOptions } from './types.js';
import { guarded, onWebSocket } from './upgrades.js';

const DEFAULT_PORT = 4000;
const AUTHORITY_PATH = '/__seam/ca.pem';

export interface MockServer {
  url: string;
  port: number;
  /** The mock files that it read as it started. */
  files: string[];
  /** It has no recording of a request to answer with. */
  hasNoRecordings: boolean;
  /** The certificate that a device must trust, where the forward proxy opens HTTPS. */
  authority?: { file: string; url: string };
  /** Node's own server. */
  server: http.Server;
  close(): Promise<void>;
}

function secureServer({ cert, key }: KeyPair): http.Server {
  const options = { cert: readFile(cert), key: readFile(key) };
  try {
    return https.createServer(options);
  } catch (error) {
    throw new MockError(`${key} is not the key of ${cert}, in PEM and without a passphrase: ${messageOf(error)}`);
  }
}

/** Takes what Node's server emits, for the mock or for the forward proxy. */
class Listener {
  readonly forward: Forward | undefined;
  /** Reads the connections that come by way of a tunnel. */
  readonly #inner = http.createServer();

  constructor(private readonly engine: Engine) {
    const { forward } = engine.setup.settings;
    this.forward = forward
      ? new Forward(forward, engine, (socket) => this.#inner.emit('connection', socket))
      : undefined;
    this.listenTo(this.#inner);
  }

  listenTo(server: http.Server): void {
    server.on('request', (req, res) => this.#request(req, res).catch((error) => fail(this.engine, res, error)));
    onWebSocket(server, (req, socket, head) => this.#upgrade(req, socket, head));
    server.on(
      'connect',
      guarded(async (req, socket, head) => {
        if (!this.forward) throw new Refusal(403, 'this is no forward proxy: --forward makes it one');
        this.forward.connect(req, socket, head);
      }),
    );
  }

  #forwarded(req: IncomingMessage): (Forwarded & { isMocked: boolean }) | undefined {
    const origin = this.forward?.originOf(req);
    if (origin && this.forward)
      return { origin, mayReach: this.forward.guardFor(req, origin), isMocked: this.forward.isMocked(origin) };
    return undefined;
  }

  async #request(req: IncomingMessage, res: ServerResponse): Promise<void> {
    const forwarded = this.#forwarded(req);
    const pem = this.forward?.authority?.pem;
    if (forwarded?.isMocked === false) await this.forward?.pass(req, forwarded.origin, res);
    else if (pem && req.url === AUTHORITY_PATH)
      res.writeHead(200, { 'content-type': 'application/x-x509-ca-cert' }).end(pem);
    else if (!(await dispatch(this.engine, req, res, false, forwarded))) {
      tell(res, 'none');
      throw notFound(this.engine, req);
    }
  }

  async #upgrade(req: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const forwarded = this.#forwarded(req);
    if (forwarded?.isMocked === false) await this.forward?.pass(req, forwarded.origin, [socket, head]);
    else if (!(await dispatchSocket(this.engine, req, socket, head, forwarded))) throw notFound(this.engine, req);
  }
}

async function listen(server: http.Server, host: string, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? DEFAULT_PORT, host), 'listening');
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    if (isTaken && port === undefined) return listen(server, host, 0);
    throw new MockError(
      isTaken
        ? `port ${port} is in use: choose another with --port, or 0 for any`
        : `cannot listen on ${host}: ${messageOf(error)}`,
    );
  }
}

/** Starts the server that `seam-agent mock` runs. */
export async function startMock(options: MockOptions = {}): Promise<MockServer> {
  const engine = new Engine(options);
  try {
    await engine.ready;
    const { https: keyPair, host = '127.0.0.1', port: wanted } = engine.setup.settings;
    const server = keyPair ? secureServer(keyPair) : http.createServer();
    const listener = new Listener(engine);
    const sockets = new Set<Duplex>();
    listener.listenTo(server);
    server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
    await listen(server, host, wanted);
    const { port } = server.address() as AddressInfo;
    const url = `${keyPair ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${port}`;
    const file = listener.forward?.authority?.files.cert;
    const close = async (): Promise<void> => {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) socket.destroy();
      await closed;
      // The exchanges that were cut off are recorded as their upstreams' connections close.
      await new Promise((resolve) => setTimeout(resolve, 10));
      await engine.close();
    };
    return {
      url,
      port,
      server,
      close,
      files: engine.mockFiles,
      hasNoRecordings: engine.recordings.routes().length === 0,
      authority: file ? { file, url: url + AUTHORITY_PATH } : undefined,
    };
  } catch (error) {
    await engine.close();
    throw error;
  }
}
