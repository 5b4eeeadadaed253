// Which requests a rule is for.
import { METHODS } from 'node:http';
import { MockError, Refusal } from '../error.js';
import type { Call } from '../request/call.js';
import { parseQuery } from '../request/parse.js';
import type { Rule } from '../types.js';
import { expressionIn, type Params, type Pattern, patternOf } from './pattern.js';

const ANY_METHOD = ['*', 'ALL', 'ANY'];

/** The `?` of `/:id?` begins no query. */
function splitQuery(path: string): [path: string, query: string] {
  const [, before, query] = /^(.*?)\?([^/?][^?]*)$/s.exec(path) ?? [];
  return before === undefined || /\/:\w+\([^)]*$/.test(before) ? [path, ''] : [before, query];
}

export class Matcher {
  readonly name: string;
  /** Missing where any fits. */
  readonly methods?: string[];
  readonly pattern?: Pattern;
  readonly #query: [name: string, values: string[]][] = [];
  readonly #match: Rule['match'];

  constructor(key: unknown, { method, match }: Rule) {
    const text = typeof key === 'string' ? key.trim() : '';
    const [, written = method, path = text] = /^([A-Za-z,|-]+|\*)\s+([/*].*)$/s.exec(text) ?? [];
    const methods = written?.toUpperCase().split(/[,|]/);
    this.name = (
      text && written !== method
        ? text
        : `${written?.toUpperCase() ?? ''} ${typeof key === 'function' ? key.name : (key ?? match?.toString().slice(0, 60))}`
    ).trim();
    const unknown = methods?.find((each) => ![...METHODS, ...ANY_METHOD, 'WS'].includes(each));
    if (unknown !== undefined) throw new MockError(`the route "${this.name}" has the unknown method ${unknown}`);
    this.methods = methods?.some((each) => ANY_METHOD.includes(each)) ? undefined : methods;
    this.#match = typeof key === 'function' ? (key as Rule['match']) : match;

    if (key instanceof RegExp) this.pattern = patternOf(key);
    else if (/^[/*]/.test(path)) {
      const [pathname, query] = path.endsWith('/') || expressionIn(path) ? [path, ''] : splitQuery(path);
      this.pattern = patternOf(pathname);
      this.#query = Object.entries(parseQuery(query)).map(([name, values]) => [name, [values ?? []].flat()]);
    } else if (!this.#match) throw new MockError(`the route "${text}" has no path: write it as in "GET /users/:id"`);
    if (match instanceof RegExp && !this.pattern) [this.pattern, this.#match] = [patternOf(match), undefined];
  }

  /** Whether more than the method and the path decide. */
  get isConditional(): boolean {
    return this.#match !== undefined || this.#query.length > 0;
  }

  takes(method: string): boolean {
    return this.methods?.includes(method) ?? method !== 'WS';
  }

  /** Gives the parameters where all but a predicate fits. */
  paramsOf({ path, request }: Call): Params | undefined {
    const params = this.pattern ? this.pattern.match(path) : {};
    if (!params || (this.#match instanceof RegExp && path.search(this.#match) < 0)) return undefined;
    const has = (name: string, value: string): boolean => [request.query[name]].flat().includes(value);
    return this.#query.every(([name, values]) => values.every((value) => has(name, value))) ? params : undefined;
  }

  /** A body that cannot be parsed may be meant for another handler, so a predicate is asked without it. */
  async accepts(call: Call): Promise<boolean> {
    if (typeof this.#match !== 'function') return true;
    const refusal = await call.parse()?.catch((error: unknown) => error);
    try {
      return Boolean(await this.#match(call.request));
    } catch (error) {
      if (refusal instanceof Refusal && !this.pattern) return false;
      throw refusal ?? error;
    }
  }
}
