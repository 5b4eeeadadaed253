// Passes a request or a WebSocket on to an upstream.
import { randomBytes } from 'node:crypto';
import http, { type ClientRequest, type IncomingMessage, type ServerResponse } from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import { type Duplex, pipeline, Readable } from 'node:stream';
import type { ProxyServer, ServerOptions } from 'http-proxy-3';
import { headerPairs } from '../../recording/exchange.js';
import type { Settings } from '../config/settings.js';
import { messageOf, Refusal } from '../error.js';
import { endToEnd, rehomed } from '../exchange/headers.js';
import { decodableEncodings } from '../exchange/send.js';
import type { Recordings } from '../recordings/recordings.js';
import { refuseSocket, setHeaders } from '../reply.js';
import type { Call } from '../request/call.js';
import { parsedEarlier } from '../request/read.js';
import { lookupFor, nameOf } from './addresses.js';
import { capture } from './capture.js';
import type { Destination } from './upstreams.js';

const TIMEOUT_MS = 120_000;

function refusalOf(error: unknown, { target }: Destination): Refusal {
  if (error instanceof Refusal) return error;
  const hint = /CERT|VERIFY|SIGNED/.test(String(Reflect.get(Object(error), 'code')))
    ? ' (--insecure accepts any certificate)'
    : '';
  return new Refusal(502, `the upstream ${target.origin} gave no response: ${messageOf(error).trim()}${hint}`);
}

/** It has listeners for one request only. */
function newProxy(): ProxyServer {
  const proxy = (require('http-proxy-3') as typeof import('http-proxy-3')).createProxyServer({});
  // That step would give a chunked DELETE a length of 0.
  Reflect.set(
    proxy,
    'webPasses',
    Reflect.get(proxy, 'webPasses').filter(({ name }: { name: string }) => name !== 'deleteLength'),
  );
  return proxy.on('error', () => {});
}

export class Relay {
  readonly #via = `1.1 seam-${randomBytes(4).toString('hex')}`;

  constructor(private readonly settings: Settings) {}

  /** Rejects with a Refusal where no response begins. With `isVerbatim`, the response's headers stay as they are. */
  request(
    call: Call,
    res: ServerResponse,
    destination: Destination,
    recordings?: Recordings,
    isVerbatim = false,
  ): Promise<void> {
    return new Promise((resolve, reject) => {
      const { req } = call;
      const { target, headers } = destination;
      const options = this.#optionsFor(req, destination);
      const earlier = parsedEarlier(req);
      const buffer = earlier && Readable.from([earlier]);
      const dropped = ['expect', 'connection', 'keep-alive', 'upgrade', 'http2-settings', 'te'];
      if (earlier) {
        dropped.push('transfer-encoding', 'content-encoding');
        req.headers['content-length'] = String(earlier.length);
      }
      const onResponse = recordings && capture(call, buffer ?? req, target.origin, recordings);
      if (recordings) {
        // A 304, or an encoding that cannot be undone, would leave the recording without a body.
        if (req.method === 'GET') dropped.push('if-none-match', 'if-modified-since');
        const accepted = req.headers['accept-encoding'];
        if (accepted) req.headers['accept-encoding'] = decodableEncodings(accepted);
      }
      for (const name of dropped) delete req.headers[name];

      const proxy = newProxy();
      let outgoing: ClientRequest | undefined;
      proxy.on('proxyReq', (request) => {
        outgoing = request;
        this.#limitWait(request, destination);
      });
      proxy.on('proxyRes', (response) => {
        outgoing?.setTimeout(0);
        try {
          const given = headerPairs(response.rawHeaders);
          setHeaders(
            res,
            isVerbatim ? endToEnd(given) : rehomed(given, call.origin ? [] : [target.host, headers.host]),
          );
          res.writeHead(response.statusCode as number).flushHeaders();
        } catch (error) {
          response.destroy();
          return reject(refusalOf(error, destination));
        }
        onResponse?.(response);
        pipeline(response, res, () => resolve());
      });
      res.once('close', resolve);
      proxy.web(req, res, { ...options, buffer, selfHandleResponse: true }, (error) => {
        if (!res.headersSent) reject(refusalOf(error, destination));
      });
    });
  }

  /** Throws a Refusal where the destination is refused at once. */
  socket({ req }: Call, socket: Duplex, head: Buffer, destination: Destination): void {
    const written = (socket as Socket).bytesWritten;
    const proxy = newProxy();
    proxy.on('proxyReqWs', (request) => {
      this.#limitWait(request, destination);
      request.once('upgrade', (_, upstream) => socket.once('close', () => upstream.destroy()));
      socket.once('close', () => request.destroy());
    });
    proxy.ws(req, socket as Socket, head, this.#optionsFor(req, destination), (error: unknown) => {
      if ((socket as Socket).bytesWritten === written) refuseSocket(socket, refusalOf(error, destination));
    });
  }

  #limitWait(request: ClientRequest, { target }: Destination): void {
    const { proxyTimeout = TIMEOUT_MS } = this.settings;
    request.setTimeout(proxyTimeout, () =>
      request.destroy(
        new Refusal(504, `the upstream ${target.origin} was silent for ${proxyTimeout} ms, the "proxyTimeout"`),
      ),
    );
  }

  #optionsFor(req: IncomingMessage, { target, url, headers, mayReach }: Destination): ServerOptions {
    const { via } = req.headers;
    if (via?.includes(this.#via))
      throw new Refusal(508, `the upstream ${target.origin} leads back to this mock server`);
    const lookup = lookupFor(nameOf(target), this.settings.hosts, mayReach);
    for (const name of Object.keys(req.headers)) if (name.startsWith('proxy-')) delete req.headers[name];
    req.url = url;
    return {
      target,
      toProxy: true,
      headers: { ...headers, via: via ? `${via}, ${this.#via}` : this.#via },
      secure: !this.settings.insecure,
      agent: new (target.protocol === 'https:' ? https : http).Agent({ lookup }),
    };
  }
}
