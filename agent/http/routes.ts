// Offers each request of every server in this thread to the route rules. It loads only where there is such a rule.
import { subscribe } from 'node:diagnostics_channel';
import { IncomingMessage, OutgoingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { reasonOf } from '../log.js';
import { pathOf } from '../rules/route.js';
import type { ThreadAgent } from '../thread-agent.js';
import { ServerTraffic } from './traffic.js';

/** Each body may take this share of limits.recordingBytes. */
const BODY_SHARE = 1 / 4;
const MOST_PATHS_SEEN = 100;

type Served = { request: IncomingMessage; response: ServerResponse };
type Method = (this: object, ...args: unknown[]) => unknown;

const watched = new WeakMap<object, { traffic: ServerTraffic; answered: () => void }>();

/** Gives a prototype a method of its own that looks at the chunk, then calls the one that it had inherited. */
function tap(prototype: object, parent: object, name: string, body: 'received' | 'sent'): void {
  const own = Reflect.getOwnPropertyDescriptor(prototype, name)?.value as Method | undefined;
  const { [name]: value } = {
    [name](this: object, ...args: unknown[]): unknown {
      watched.get(this)?.traffic[body].add(args[0], args[1]);
      return Reflect.apply(own ?? (Reflect.get(parent, name) as Method), this, args);
    },
  };
  Reflect.defineProperty(value, 'length', { value: Reflect.get(prototype, name).length });
  Reflect.defineProperty(prototype, name, { value, writable: true, configurable: true });
}

/** Tells of each read of `emit`. A wrapper would show in the stack of every listener. */
function precedeEvents(prototype: object, before: (emitter: object) => void): void {
  const own: unknown = Reflect.getOwnPropertyDescriptor(prototype, 'emit')?.value;
  Reflect.defineProperty(prototype, 'emit', {
    configurable: true,
    get(this: object): unknown {
      before(this);
      return own ?? Readable.prototype.emit;
    },
    set(this: object, value: unknown): void {
      Reflect.defineProperty(this, 'emit', { value, writable: true, enumerable: true, configurable: true });
    },
  });
}

function offer(agent: ThreadAgent, { request, response }: Served): void {
  const { targets, recorder, state } = agent;
  const { method = '', url = '' } = request;
  const fitting = targets.ofRequest(method, url);
  if (fitting.length === 0 && targets.pathsSeen.size < MOST_PATHS_SEEN)
    targets.pathsSeen.add(`${method} ${pathOf(url)}`);
  const admitted = fitting.filter(({ target }) => target.admit([request, response]));
  if (admitted.length === 0) {
    recorder.disown([request, response]);
    return;
  }
  const limit = Math.floor(state.ruleFile.settings.limits.recordingBytes * BODY_SHARE);
  // A stream may stay open long after its recording has ended.
  const traffic = new ServerTraffic(request, response, limit, () =>
    [request, response].map((each) => watched.delete(each)),
  );
  const watch = { traffic, answered: recorder.serve(traffic, admitted) };
  watched.set(request, watch).set(response, watch);
}

export function watchServers(agent: ThreadAgent): void {
  // `_send` gets what goes on the wire. It throws nothing at the app, so no stack shows that it was replaced.
  tap(ServerResponse.prototype, OutgoingMessage.prototype, '_send', 'sent');
  tap(IncomingMessage.prototype, Readable.prototype, 'push', 'received');
  precedeEvents(IncomingMessage.prototype, agent.recorder.enterEventOf);
  subscribe('http.server.request.start', (message) => {
    try {
      offer(agent, message as Served);
    } catch (error) {
      agent.warnMasked(`a request runs unrecorded, because the agent failed: ${reasonOf(error)}`);
    }
  });
  subscribe('http.server.response.finish', (message) => watched.get((message as Served).response)?.answered());
}
