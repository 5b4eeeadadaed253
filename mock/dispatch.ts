// The order in which the sources are asked, for the server and the middleware alike.

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { distance, nearest } from '../agent/config/nearest.js';
import { answerPreflight, isPreflight } from './access.js';
import type { Engine } from './engine.js';
import { messageOf, Refusal } from './error.js';
import { pathAndQuery } from './exchange/send.js';
import type { Destination } from './proxy/upstreams.js';
import { refuse } from './reply.js';
import { Call } from './request/call.js';
import type { Setup } from './setup.js';
import { SOURCE_HEADER, tell } from './source.js';

/** Of a request that came to the forward proxy. */
export interface Forwarded {
  origin: URL;
  mayReach: Destination['mayReach'];
}

function callOf({ rewrite, bodyLimit }: Setup, req: IncomingMessage, forwarded?: Forwarded): Call {
  return new Call(req, rewrite(pathAndQuery(req.url ?? '/')), bodyLimit, forwarded?.origin);
}

function destinationOf({ upstreams }: Setup, call: Call, forwarded?: Forwarded): Destination | undefined {
  const destination = upstreams.destinationOf(call);
  return destination && destination.target === forwarded?.origin
    ? { ...destination, mayReach: forwarded.mayReach }
    : destination;
}

function covers({ setup, recordings }: Engine, call: Call): boolean {
  return (
    [...setup.sources, recordings].some((source) => source.covers(call)) ||
    setup.upstreams.destinationOf(call) !== undefined
  );
}

export function notFound({ setup, recordings }: Engine, { method, url = '/' }: IncomingMessage): Refusal {
  const path = pathAndQuery(url).replace(/\?.*/s, '').slice(0, 200);
  const segments = path.split('/');
  const score = (route: string): number => {
    const [, methods = method, pattern = route] = /^(\S+) (.*)$/s.exec(route) ?? [];
    const filled = pattern
      .split('/')
      .map((segment, i) => (/^[:{*]/.test(segment) ? (segments[i] ?? segment) : segment));
    const text = filled.join('/').slice(0, 200);
    // As a share, or the shortest routes would be nearest to everything.
    return (distance(path, text) + (methods === method ? 0 : 0.5)) / Math.max(path.length, text.length);
  };
  const routes = new Set([...setup.sources, recordings, setup.upstreams].flatMap((source) => source.routes()));
  return new Refusal(404, `nothing answers ${method} ${path}`, { nearest: nearest([...routes], score) });
}

async function answer(
  engine: Engine,
  setup: Setup,
  call: Call,
  res: ServerResponse,
  forwarded?: Forwarded,
): Promise<boolean> {
  for (const source of setup.sources) if (await source.answer(call, res)) return true;
  const { recordings } = engine;
  const destination = destinationOf(setup, call, forwarded);
  if (await recordings.answer(call, res, destination !== undefined)) return true;
  if (!destination) return false;
  tell(res, 'proxy', { upstream: destination.target.origin });
  try {
    await setup.relay.request(call, res, destination, recordings.isRecording ? recordings : undefined);
  } catch (error) {
    const isDead = error instanceof Refusal && (error.status === 502 || error.status === 504);
    if (!isDead || !(await recordings.standIn(call, res))) throw error;
  }
  return true;
}

/** Answers with what was thrown. A fault of a rule's is the user's to see, so it is logged too. */
export function fail(engine: Engine, res: ServerResponse, error: unknown): void {
  const source = res.getHeader(SOURCE_HEADER);
  if (!(error instanceof Refusal)) {
    const place =
      error instanceof Error
        ? /^\s+at (?!.*(?:node:|[\\/]dist[\\/]mock[\\/])).*/m.exec(error.stack ?? '')?.[0]
        : undefined;
    engine.log(`${source ?? 'a request'} failed: ${messageOf(error)}${place ? `\n${place}` : ''}`);
  }
  if (res.writableEnded) return;
  if (!source && !res.headersSent) tell(res, 'none');
  refuse(res, asRefusal(error));
  // A client that is still sending would not get to read the answer.
  res.req.resume();
}

/**
 * Gives false where nothing answers. `isGuest` says that the server is another's, whose own requests the mock must
 * neither refuse nor open to other origins.
 */
export async function dispatch(
  engine: Engine,
  req: IncomingMessage,
  res: ServerResponse,
  isGuest: boolean,
  forwarded?: Forwarded,
): Promise<boolean> {
  const { setup } = engine;
  const { access } = setup;
  const call = callOf(setup, req, forwarded);
  const ofHost = forwarded ? undefined : access.hostRefusal(req);
  const refusal = ofHost ?? access.originRefusal(req);
  if (refusal) {
    if (!isGuest || covers(engine, call)) engine.logOnce(refusal.message);
    // Without the headers of CORS, the browser keeps the answer from the page.
    const isHarmless = !ofHost && req.headers.origin !== undefined && /^(?:GET|HEAD)$/.test(call.request.method);
    if (isGuest) return false;
    if (!isHarmless) throw refusal;
  } else if (access.allow(req, res) && isPreflight(req)) {
    if (isGuest && !covers(engine, call)) return false;
    answerPreflight(req, res);
    return true;
  }
  return answer(engine, setup, call, res, forwarded);
}

/** Gives false where nothing takes the WebSocket, and throws a Refusal where the page may not have it. */
export async function dispatchSocket(
  engine: Engine,
  req: IncomingMessage,
  socket: Duplex,
  head: Buffer,
  forwarded?: Forwarded,
): Promise<boolean> {
  const { setup } = engine;
  const call = callOf(setup, req, forwarded);
  const accept = await setup.routes.socketRule(call);
  const destination = destinationOf(setup, call, forwarded);
  if (!accept && !destination) return false;
  const refusal = (forwarded ? undefined : setup.access.hostRefusal(req)) ?? setup.access.originRefusal(req);
  if (refusal) {
    engine.logOnce(refusal.message);
    throw refusal;
  }
  if (accept) accept(call, socket, head);
  else setup.relay.socket(call, socket, head, destination as Destination);
  return true;
}

export function asRefusal(error: unknown): Refusal {
  return error instanceof Refusal ? error : new Refusal(500, messageOf(error));
}
