// What one rule does with a request that fits it.
import type { ServerResponse } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { isRecord } from '../../agent/config/shape.js';
import type { Access } from '../access.js';
import {
  ANYTHING,
  checkKeys,
  FLAG,
  FUNCTION,
  isDuration,
  isFunction,
  isText,
  type Kind,
  TEXT,
} from '../config/check.js';
import { MockError, Refusal } from '../error.js';
import { isValidHeader } from '../exchange/headers.js';
import { type Respond, setHead } from '../reply.js';
import type { Call } from '../request/call.js';
import type { MockRequest, RawHandler, Reply, Rule } from '../types.js';
import { runRaw } from './raw.js';
import { bodyMaker } from './template.js';

export type Answer = (call: Call, res: ServerResponse) => Promise<boolean>;

const orFunction = (fits: Kind[0], what: string): Kind => [
  (value) => isFunction(value) || fits(value),
  `${what}, or a function`,
];
const isHeader = ([name, value]: [string, unknown]): boolean => isValidHeader([name, String(value)]);

export const MATCHER_KINDS: Record<string, Kind> = {
  route: [
    (value) => isText(value) || value instanceof RegExp,
    'a route such as "GET /users/:id", or a regular expression',
  ],
  method: TEXT,
  match: orFunction((value) => value instanceof RegExp, 'a regular expression'),
  body: ANYTHING,
  template: FLAG,
};

const KINDS: Record<string, Kind> = {
  ...MATCHER_KINDS,
  status: orFunction(
    (value) => Number.isInteger(value) && Number(value) >= 200 && Number(value) <= 999,
    'a number from 200',
  ),
  headers: orFunction(
    (value) => isRecord(value) && Object.entries(value).every(isHeader),
    'an object of valid headers',
  ),
  delay: orFunction((value) => [value].flat().every(isDuration), 'milliseconds, [least, most]'),
  encoding: [(value) => value === 'base64', '"base64"'],
  jsonp: [(value) => typeof value === 'boolean' || isText(value), "true, or the name of the query's parameter"],
  handler: FUNCTION,
};

/** A function of one parameter has no `res` to answer with, so it makes the body. */
export function asRule(given: unknown): Rule {
  if (isFunction(given) && given.length > 1) return { handler: given as RawHandler };
  return isRecord(given) && !(given instanceof Uint8Array) ? given : { body: given as Rule['body'] };
}

function callbackOf({ req, request }: Call, name: string, access: Access): string | undefined {
  const callback = request.query[name];
  if (callback === undefined) return undefined;
  if (typeof callback !== 'string' || !/^[A-Za-z_$][\w$]*(?:\.[\w$]+|\[\d+\])*$/.test(callback))
    throw new Refusal(400, `"${name}" must be the name of a function`);
  // JSONP goes round CORS, and the same pages may use it.
  if (req.headers.referer !== undefined && !access.trusts(req.headers.referer, req))
    throw new Refusal(403, 'this page may not use JSONP: list its origin in "cors", or with --cors');
  return callback;
}

const given = <T>(value: T | ((request: MockRequest) => T | Promise<T>), request: MockRequest): T | Promise<T> =>
  typeof value === 'function' ? (value as (request: MockRequest) => T)(request) : value;

export function checkRule(rule: Rule, name: string): void {
  checkKeys(rule, KINDS, `the route "${name}"`, 'data to send goes under "body"');
}

export function answerOf(rule: Rule, name: string, respond: Respond, access: Access): Answer {
  checkRule(rule, name);
  const { status = 200, headers = {}, delay, body, encoding, jsonp, handler } = rule;
  if (encoding && typeof body !== 'string') throw new MockError(`the route "${name}": a body in base64 is a string`);
  const makeBody = bodyMaker(encoding ? Buffer.from(body as string, encoding) : body, rule.template);
  return async (call, res) => {
    const { request } = call;
    await call.parse();
    const callback = jsonp ? callbackOf(call, jsonp === true ? 'callback' : jsonp, access) : undefined;
    if (delay !== undefined) {
      const [least = 0, most = least] = [await given(delay, request)].flat();
      await setTimeout(least + Math.random() * (most - least), undefined, { ref: false });
    }
    const reply: Reply = { status: await given(status, request), headers: { ...(await given(headers, request)) } };
    if (handler) {
      if (rule.status ?? rule.headers) setHead(res, reply);
      return runRaw(handler, call, res);
    }
    reply.body = await makeBody(request, reply);
    await respond(reply, request, res, callback);
    return true;
  };
}
