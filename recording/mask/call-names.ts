// An outside function's parameters have no names in a recording, but the call often tells what they are.
import type { CallEvent } from '../events.js';
import type { Names } from './names.js';

export interface CallNames {
  args?: (string | undefined)[];
  result?: string;
}

const NONE: CallNames = {};
const ACCESSOR = /^(?:get|set|h[gs]et|append|put|read|header|param|field|env)|(?:Header|Item|Param|Env)$/;

const KNOWN: [callee: RegExp, names: CallNames][] = [
  [/\bcreate(?:Hmac|Cipheriv|Decipheriv)$/, { args: [undefined, 'secret'] }],
  [/\b(?:pbkdf2|scrypt)(?:Sync|Async)?$|\b(?:bcrypt\w*|argon2)\.(?:hash|compare)(?:Sync)?$/, { args: ['password'] }],
  [/\b(?:jwt|jsonwebtoken)\.(?:sign|verify)$/, { args: [undefined, 'secret'] }],
  [/\.cookie$|[sS]etCookie$|\bcookies\.set$/, { args: [undefined, 'cookie'], result: 'cookie' }],
  [/\bcookies\.get$/, { result: 'cookie' }],
];
const ANY_KNOWN = new RegExp(KNOWN.map(([callee]) => callee.source).join('|'));

export function namedByCall({ op, name, args }: CallEvent, names: Names): CallNames {
  const [first] = args;
  const key = typeof first === 'string' && names.levelOf(first) && /^[\w.-]+$/.test(first) ? first : undefined;
  if (!key && !names.hint.test(name) && !ANY_KNOWN.test(name)) return NONE;
  const callee = name.slice(name.lastIndexOf('.') + 1);
  // `req.get('authorization')`, `res.setHeader('set-cookie', v)`, and the properties of a Proxy.
  if (key && (op === 'get' || op === 'set' || ACCESSOR.test(callee))) return { args: [undefined, key], result: key };
  const known = KNOWN.find(([pattern]) => pattern.test(name));
  if (known) return known[1];
  if (!names.levelOf(callee)) return NONE;
  // `setPassword(p)` takes the secret, but `getSecret(name)` and `resetPassword(email)` do not.
  const takesIt = op === 'set' || /^(?:set|with|hash|check|verify|validate|compare)[A-Z_]/.test(callee);
  return { args: takesIt && args.length === 1 ? [callee] : undefined, result: callee };
}
