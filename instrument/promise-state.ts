import { inspect } from 'node:util';

export type PromiseState =
  | { state: 'pending' }
  /** `known` is false for a symbol or a Proxy, which cannot be read this way. */
  | { state: 'fulfilled' | 'rejected'; known: boolean; value: unknown };

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f', v: '\v' };

function primitiveFrom(text: string, style: string): unknown {
  if (style === 'number') return Number(text);
  if (style === 'bigint') return BigInt(text.slice(0, -1));
  if (style === 'boolean') return text === 'true';
  if (style !== 'string') return style === 'null' ? null : undefined;
  return text
    .slice(1, -1)
    .replace(/\\(x..|u....|.)/g, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
    );
}

/**
 * Reads a promise's state. `then` would mark a rejection as handled, and `util.inspect` is the only other way in.
 * It asks its list of seen objects about each one before it touches it. We answer that all have been seen:
 * so we get the value itself, and none of the app's getters run.
 */
export function stateOf(promise: Promise<unknown>): PromiseState {
  let result: { known: boolean; value: unknown } | undefined;
  let state: PromiseState['state'] = 'fulfilled';
  let listening = false;
  let entered = false;
  const seen = Object.assign([], {
    includes(value: unknown): boolean {
      if (entered) result ??= { known: true, value };
      const answer = entered;
      entered = true;
      return answer;
    },
  });
  function stylize(this: { seen: unknown } | undefined, text: string, style: string): string {
    // The `null` before the promise makes inspect call this with its context.
    if (!listening && this) this.seen = seen;
    else if (text === '<pending>' || text === '<rejected>') state = text === '<pending>' ? 'pending' : 'rejected';
    else if (style !== 'special') result ??= { known: style !== 'symbol', value: primitiveFrom(text, style) };
    listening = true;
    return style === 'string' ? '' : text;
  }
  const options = { ...SETTINGS, stylize };
  const text = inspect([null, promise], options);
  if ((state as string) === 'pending') return { state: 'pending' };
  const isProxy = /{\s*(<rejected> )?Proxy/.test(text);
  return { state, known: Boolean(result?.known) && !isProxy, value: isProxy ? undefined : result?.value };
}

/** All of them, since the app may have changed the defaults. */
const SETTINGS = {
  depth: 4,
  colors: false,
  compact: true,
  customInspect: false,
  showProxy: true,
  showHidden: false,
  getters: false,
  numericSeparator: false,
  maxStringLength: null,
  maxArrayLength: 2,
  breakLength: Number.POSITIVE_INFINITY,
};
