import type { ServerResponse } from 'node:http';
import { isRecord } from '../../agent/config/shape.js';
import type { Access } from '../access.js';
import type { Settings } from '../config/settings.js';
import type { Respond } from '../reply.js';
import type { Call } from '../request/call.js';
import { type Log, type Source, tell } from '../source.js';
import { Matcher } from './matcher.js';
import { overlaps } from './overlap.js';
import { type Answer, answerOf, asRule } from './rule.js';
import { type Accept, acceptOf } from './websocket.js';

interface Route {
  matcher: Matcher;
  mayPass: boolean;
  answer?: Answer;
  accept?: Accept;
}

interface Surroundings {
  respond: Respond;
  access: Access;
  bodyLimit: number;
  log: Log;
}

/** The rules of `routes`, of which the first that fits answers. */
export class Routes implements Source {
  readonly #routes: Route[];

  constructor(given: Settings['routes'], { respond, access, bodyLimit, log }: Surroundings) {
    this.#routes = given.map(([key, value]): Route => {
      const matcher = new Matcher(key, isRecord(value) ? value : {});
      if (matcher.takes('WS'))
        return { matcher, mayPass: false, accept: acceptOf(value, matcher.name, bodyLimit, log) };
      const rule = asRule(value);
      const isMiddleware = (rule.handler?.length ?? 0) > 2 && matcher.pattern?.segments?.at(-1) === undefined;
      return { matcher, mayPass: isMiddleware, answer: answerOf(rule, matcher.name, respond, access) };
    });
    for (const warning of overlaps(this.#routes)) log(warning);
  }

  async answer(call: Call, res: ServerResponse): Promise<boolean> {
    const { request } = call;
    for (const method of request.method === 'HEAD' ? ['HEAD', 'GET'] : [request.method]) {
      for (const { matcher, answer } of this.#routes) {
        const isTried = method !== request.method && matcher.takes(request.method);
        const params = answer && matcher.takes(method) && !isTried && matcher.paramsOf(call);
        if (!params) continue;
        request.params = params;
        tell(res, 'rule', { route: matcher.name });
        if ((await matcher.accepts(call)) && (await answer(call, res))) return true;
      }
    }
    return false;
  }

  async socketRule(call: Call): Promise<Accept | undefined> {
    for (const { matcher, accept } of this.#routes) {
      const params = accept && matcher.paramsOf(call);
      if (!params) continue;
      call.request.params = params;
      if (await matcher.accepts(call)) return accept;
    }
    return undefined;
  }

  covers(call: Call): boolean {
    return this.#routes.some(({ matcher }) => matcher.paramsOf(call));
  }

  routes(): string[] {
    return this.#routes.map(({ matcher }) => matcher.name);
  }
}
