import type { ServerResponse } from 'node:http';
import { Refusal } from '../error.js';
import type { Respond } from '../reply.js';
import { after, type Call } from '../request/call.js';
import { type Params, type Pattern, patternOf } from '../rules/pattern.js';
import { type Source, tell } from '../source.js';
import { type Node, resolved } from './document.js';
import { exampleFor } from './example.js';
import { requestFaults } from './validate.js';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];
const MOST_FAULTS = 50;

interface PathItem {
  path: string;
  pattern: Pattern;
  item: Node;
}

/** The paths before those of the operations. A front end may also leave them out. */
function basesOf({ servers, basePath }: Node): string[] {
  const urls = (Array.isArray(servers) ? servers : []).map(({ url, variables }: Node) =>
    String(url).replace(/\{([^}]*)\}/g, (_, name) => variables?.[name]?.default ?? ''),
  );
  return [
    ...new Set(
      [...urls, basePath ?? '', ''].map((url) =>
        String(url)
          .replace(/^(?:\w*:)?\/\/[^/]*/, '')
          .replace(/\/$/, ''),
      ),
    ),
  ];
}

/** In a document, only braces have a meaning. */
const escaped = (path: string): string => path.replace(/[:*\\^$]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);

/** A word goes before a parameter, segment by segment. */
const rankOf = (path: string): string =>
  path
    .split('/')
    .map((segment) => (/^\{[^}]*\}$/.test(segment) ? 2 : Number(segment.includes('{'))))
    .join('');

export class Operations implements Source {
  readonly #bases: string[];
  readonly #items: PathItem[];

  constructor(
    private readonly document: Node,
    private readonly validates: boolean,
    private readonly respond: Respond,
  ) {
    this.#bases = basesOf(document);
    this.#items = Object.entries<Node>(document.paths)
      .filter(([path]) => path.startsWith('/'))
      .map(([path, item]) => ({ path, pattern: patternOf(escaped(path)), item: resolved(document, item) }))
      .sort((a, b) => rankOf(a.path).localeCompare(rankOf(b.path)));
  }

  async answer(call: Call, res: ServerResponse): Promise<boolean> {
    const { request } = call;
    const method = request.method.toLowerCase();
    for (const [{ path, item }, params] of METHODS.includes(method) ? this.#fitting(call) : []) {
      const operation = item[method] ?? (method === 'head' ? item.get : undefined);
      if (!operation) continue;
      const name = `${request.method} ${path}`;
      tell(res, 'openapi', { operation: name });
      request.params = params;
      await call.parse();
      const problems = this.validates
        ? requestFaults(this.document, item, operation, request).slice(0, MOST_FAULTS)
        : [];
      if (problems.length > 0) throw new Refusal(400, `the request does not fit ${name}`, { problems });
      const { reply, how } = exampleFor(this.document, operation, request);
      tell(res, 'openapi', { operation: name, body: how });
      await this.respond(reply, request, res);
      return true;
    }
    return false;
  }

  covers(call: Call): boolean {
    return !this.#fitting(call).next().done;
  }

  routes(): string[] {
    return this.#items.flatMap(({ path, item }) =>
      METHODS.filter((method) => item[method]).map((method) => `${method.toUpperCase()} ${this.#bases[0]}${path}`),
    );
  }

  *#fitting(call: Call): Generator<[PathItem, Params]> {
    for (const base of this.#bases) {
      const rest = after(base, call.path);
      for (const each of rest === undefined ? [] : this.#items) {
        const params = each.pattern.match(rest || '/');
        if (params) yield [each, params];
      }
    }
  }
}
