// The path of a route. path-to-regexp matches it, once the spellings of other routers are put into its own.
import querystring from 'node:querystring';
import { match } from 'path-to-regexp';
import { MockError, messageOf } from '../error.js';
import { plainPath } from '../request/call.js';

export type Params = Record<string, string>;

export interface Pattern {
  /** Takes a path as `plainPath` gives it. */
  match(path: string): Params | undefined;
  /** The segments of a path that fits, with undefined where any would. A regular expression has none. */
  segments?: (string | undefined)[];
}

const PART =
  /\\.|\/:(\w+)(?:\(((?:[^()]|\([^()]*\))+)\))?(\?)?|(?<=[.-]):(\w+)|\{(\w[\w.-]*)\}|(\/?)\*\*?(\w*)|\{\/:\w+\}|[:(){}[\]+?!]/g;

function expression(source: RegExp): Pattern {
  const steady = new RegExp(source.source, source.flags.replace(/[gy]/g, ''));
  return {
    match(path) {
      const found = steady.exec(path);
      if (!found) return undefined;
      const all = [...found.slice(1).entries(), ...Object.entries(found.groups ?? {})].filter(
        ([, text]) => text !== undefined,
      );
      return Object.fromEntries(all.map(([name, text]) => [name, querystring.unescape(text)]));
    },
  };
}

function compiled(path: string): Pattern {
  const limits: [name: string, test: RegExp][] = [];
  let unnamed = 0;
  const spelled = path
    .replace(/(?<=.)\/$/, '')
    .replace(PART, (part, name, limit, optional, inner, braced, slash, rest, at) => {
      if (limit) limits.push([name, new RegExp(`^(?:${limit})$`)]);
      if (name) return optional ? `{/:"${name}"}` : `/:"${name}"`;
      if (inner ?? braced) return `:"${inner ?? braced}"`;
      if (slash === undefined) return part.length > 1 ? part : `\\${part}`;
      const wildcard = `${slash}*"${rest || unnamed++}"`;
      // `/files/*` fits `/files` too.
      return slash && /^(?:\/|$)/.test(path.slice(at + part.length)) ? `{${wildcard}}` : wildcard;
    });
  const matcher = match(spelled, { decode: false, encodePath: plainPath });
  const segments = spelled.replace(/\{(\/[:*])"[^"]*"\}/g, '$1"x"').split('/');
  return {
    segments: segments.map((text) => (/[:*]"/.test(text) ? undefined : plainPath(text.replace(/\\(.)/g, '$1')))),
    match(given) {
      const found = matcher(given);
      if (!found) return undefined;
      const params: Params = {};
      for (const [name, text] of Object.entries(found.params)) params[name] = querystring.unescape(text as string);
      return limits.every(([name, test]) => params[name] === undefined || test.test(params[name])) ? params : undefined;
    },
  };
}

/** A regular expression that is used as a key turns into text such as `/^\/users$/i`. */
export function expressionIn(text: string): RegExp | undefined {
  const [, source, flags] = /^\/(.+)\/([dgimsuvy]*)$/s.exec(text) ?? [];
  return source && /^\^|\$$|\\[/.dws]/.test(source.replace(/\/:\w+\(.*?\)/g, ''))
    ? new RegExp(source, flags)
    : undefined;
}

export function patternOf(path: string | RegExp): Pattern {
  try {
    const source = typeof path === 'string' ? expressionIn(path) : path;
    return source ? expression(source) : compiled(path as string);
  } catch (error) {
    throw new MockError(`the path ${path} cannot be read: ${messageOf(error).replace(/; visit .*/, '')}`);
  }
}
