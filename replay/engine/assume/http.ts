// Calls on a request that every framework answers alike, and whose answer is no normal return of an unknown value.
import { headerOf } from '../../../recording/exchange.js';
import { isStatus } from '../../../recording/http-status.js';
import type { Session } from '../session.js';
import type { AssumedCall } from './results.js';

/** `req.get('accept')`, `c.req.header('accept')`, `ctx.get('accept')` */
const READS_HEADER = /\b(req|request|ctx)\.(get|header)$/;

export function answerForFramework(session: Session, call: AssumedCall): { value: unknown } | undefined {
  const { recording, failure, assumptions, phantoms } = session;
  const { callee, question } = call;
  const { exchange } = recording.body;
  const [first] = question.args;
  if (!exchange || !failure.response.isPartOf({ ...question, args: [] })) return undefined;
  if (READS_HEADER.test(callee) && typeof first === 'string') {
    assumptions.list('package', call);
    return { value: headerOf(exchange.request, first.toLowerCase()) ?? (callee.startsWith('ctx') ? '' : undefined) };
  }
  // `ctx.throw(404, 'text')` and `ctx.assert(user, 404, 'text')`
  const asserts = callee.endsWith('.assert');
  if (!asserts && !callee.endsWith('.throw')) return undefined;
  assumptions.list('call', call);
  if (asserts && phantoms.need(first)) return { value: undefined };
  const args = question.args.slice(Number(asserts));
  const status = args.find(isStatus) ?? 500;
  const error = args.find((arg) => arg instanceof Error) ?? new Error(args.find((arg) => typeof arg === 'string'));
  throw Object.assign(error, { status, statusCode: status, expose: status < 500 });
}

/** `res.status(404).json(…)`: the next link is a method of the response, or else a mistake. */
export function isChainedOnResponse({ failure }: Session, { callee, question }: AssumedCall): boolean {
  return failure.response.isGiven(question.self) && /\.(status|code|writeHead|set|setHeader|type|cookie)$/.test(callee);
}
