// The forward proxy: a device sends it all of its requests, of which those for listed hosts go to the mock.
import type { IncomingMessage, ServerResponse } from 'node:http';
import net from 'node:net';
import type { Duplex } from 'node:stream';
import tls from 'node:tls';
import { globTest } from '../access.js';
import type { Settings } from '../config/settings.js';
import type { Engine } from '../engine.js';
import { messageOf, Refusal } from '../error.js';
import { pathAndQuery } from '../exchange/send.js';
import { refuseSocket } from '../reply.js';
import { Call } from '../request/call.js';
import { clientTest, lookupFor, mayReach, nameOf } from './addresses.js';
import type { Authority } from './authority.js';
import type { Destination } from './upstreams.js';

const ESTABLISHED = 'HTTP/1.1 200 Connection Established\r\n\r\n';
const TLS_HANDSHAKE = 22;

export class Forward {
  readonly authority: Authority | undefined;
  readonly #isListed: (name: string) => boolean;
  readonly #isClient: (address: string) => boolean;
  /** Where each opened tunnel was to lead. */
  readonly #origins = new WeakMap<object, URL>();

  /** `serve` reads HTTP from an opened tunnel. */
  constructor(
    given: Settings['forward'],
    private readonly engine: Engine,
    private readonly serve: (socket: Duplex) => void,
  ) {
    const { hosts = [], clients, ca } = typeof given === 'object' ? given : {};
    this.#isListed = globTest(hosts);
    this.#isClient = clientTest(clients);
    if (hosts.length === 0) return;
    const { Authority, ownAuthority } = require('./authority.js') as typeof import('./authority.js');
    this.authority = new Authority(ca ?? ownAuthority(engine.recordings.project.dumpFolder));
  }

  /** Where a client of the proxy sent the request, if one did. Throws a Refusal for a client that may not. */
  originOf(req: IncomingMessage): URL | undefined {
    const opened = this.#origins.get(req.socket);
    if (opened || !/^(?:http|ws)s?:\/\//i.test(req.url ?? '')) return opened;
    return this.#admit(req, (req.url as string).replace(/^ws/i, 'http'));
  }

  isMocked(origin: URL): boolean {
    // With no list, plain HTTP is all that the mock can be meant for.
    return this.#lists(origin) || (!this.authority && origin.protocol === 'http:');
  }

  /** A name that the user has not listed leads only where the client may go. */
  guardFor(req: IncomingMessage, origin: URL): Destination['mayReach'] {
    const client = req.socket.remoteAddress ?? '';
    return this.#lists(origin) ? undefined : (address) => mayReach(client, address);
  }

  /** For a host that is not mocked. The request is neither changed nor recorded. */
  pass(req: IncomingMessage, origin: URL, to: ServerResponse | [socket: Duplex, head: Buffer]): Promise<void> | void {
    const url = pathAndQuery(req.url as string);
    const call = new Call(req, url, 0, origin);
    const destination = { target: origin, url, headers: { host: origin.host }, mayReach: this.guardFor(req, origin) };
    const { relay } = this.engine.setup;
    return Array.isArray(to)
      ? relay.socket(call, ...to, destination)
      : relay.request(call, to, destination, undefined, true);
  }

  connect(req: IncomingMessage, socket: Duplex, head: Buffer): void {
    const origin = this.#admit(req, /^[\w.[\]:-]+:\d+$/.test(req.url ?? '') ? `https://${req.url}` : '');
    if (head.length > 0) socket.unshift(head);
    if (this.#lists(origin)) this.#open(socket, origin, req.url as string);
    else this.#tunnel(req, socket, origin);
  }

  #lists(origin: URL): boolean {
    return (
      this.#isListed(nameOf(origin)) ||
      this.#isListed(`${origin.hostname}:${origin.port || (origin.protocol === 'https:' ? 443 : 80)}`)
    );
  }

  #admit({ socket: { remoteAddress = '' } }: IncomingMessage, url: string): URL {
    if (!this.#isClient(remoteAddress))
      throw new Refusal(403, `${remoteAddress} may not use this proxy: list it in "forward.clients"`);
    if (!URL.canParse(url)) throw new Refusal(400, 'the request names no host and port');
    return new URL(new URL(url).origin);
  }

  #open(socket: Duplex, origin: URL, hostAndPort: string): void {
    const secureContext = this.authority?.contextFor(nameOf(origin));
    socket.write(ESTABLISHED);
    socket.once('data', (first: Buffer) => {
      socket.pause().unshift(first);
      // A browser also tunnels a WebSocket that has no TLS.
      const isTls = first[0] === TLS_HANDSHAKE;
      const opened = isTls
        ? new tls.TLSSocket(socket, { isServer: true, secureContext, ALPNProtocols: ['http/1.1'] })
        : socket;
      this.#origins.set(opened, isTls ? origin : new URL(`http://${hostAndPort}`));
      this.serve(opened);
      if (!isTls) socket.resume();
    });
  }

  #tunnel(req: IncomingMessage, socket: Duplex, origin: URL): void {
    const host = nameOf(origin);
    const lookup = lookupFor(host, this.engine.setup.settings.hosts, this.guardFor(req, origin));
    const upstream = net.connect({ host, port: Number(origin.port || 443), lookup, allowHalfOpen: true });
    const refused = (error: Error): void =>
      refuseSocket(
        socket,
        error instanceof Refusal ? error : new Refusal(502, `cannot reach ${origin.host}: ${messageOf(error)}`),
      );
    socket.once('close', () => upstream.destroy());
    upstream.once('error', refused).once('connect', () => {
      upstream.off('error', refused).on('error', () => socket.destroy());
      socket.write(ESTABLISHED);
      socket.pipe(upstream).pipe(socket);
    });
  }
}
