// REST resources over data that is kept in memory.
import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import querystring from 'node:querystring';
import { isRecord } from '../../agent/config/shape.js';
import { Refusal } from '../error.js';
import type { Respond } from '../reply.js';
import { after, type Call } from '../request/call.js';
import { type Source, tell } from '../source.js';
import type { MockRequest, Reply } from '../types.js';
import type { Data } from './data.js';
import { asText, fieldOf, listReply } from './query.js';

const ok = (body: unknown, status = 200): Reply => ({ status, headers: {}, body });
const notAllowed = (allow: string): Reply => ({
  status: 405,
  headers: { allow },
  body: { error: `this takes ${allow}` },
});
const idOf = (item: unknown): unknown => fieldOf(item, 'id');
const indexOf = (items: unknown[], id: unknown): number =>
  items.findIndex((item) => idOf(item) !== undefined && asText(idOf(item)) === asText(id));

/** Spreading defines properties, so a key named `__proto__` stays data. */
function fieldsOf({ body }: MockRequest): Record<string, unknown> {
  if (!isRecord(body) || body instanceof Uint8Array) throw new Refusal(400, 'the body must be a JSON object or a form');
  return { ...body };
}

function nextId(items: unknown[]): unknown {
  const ids = items.map(idOf).filter((id) => id !== undefined);
  if (!ids.every((id) => /^\d{1,15}$/.test(asText(id)))) return randomUUID();
  const next = ids.reduce<number>((most, id) => Math.max(most, Number(id)), 0) + 1;
  return typeof ids[0] === 'string' ? String(next) : next;
}

/** `within` is the field that ties a nested collection to its parent. */
function collectionReply(items: unknown[], request: MockRequest, within: Record<string, unknown> = {}): Reply {
  if (/^(?:GET|HEAD)$/.test(request.method)) {
    const ties = Object.entries(within);
    return listReply(
      items.filter((item) => ties.every(([name, id]) => asText(fieldOf(item, name)) === asText(id))),
      request,
    );
  }
  if (request.method !== 'POST') return notAllowed('GET, POST');
  const fields = fieldsOf(request);
  const id = fields.id ?? nextId(items);
  if (indexOf(items, id) >= 0) throw new Refusal(409, `the id ${asText(id)} is taken`);
  const item = Object.assign({ id, ...fields, ...within }, { id });
  items.push(item);
  const location = `${request.path.replace(/\/$/, '')}/${encodeURIComponent(asText(id).toWellFormed())}`;
  return { status: 201, headers: Object.keys(within).length > 0 ? {} : { location }, body: item };
}

function itemReply(items: unknown[], at: number, request: MockRequest): Reply {
  const { method } = request;
  const old = items[at] as object;
  if (method === 'DELETE') {
    items.splice(at, 1);
    return ok({});
  }
  if (method === 'PUT' || method === 'PATCH')
    items[at] = { ...(method === 'PATCH' && old), ...fieldsOf(request), id: idOf(old) };
  else if (method !== 'GET' && method !== 'HEAD') return notAllowed('GET, PUT, PATCH, DELETE');
  return ok(items[at]);
}

export class Resources implements Source {
  constructor(
    private readonly data: Data,
    private readonly respond: Respond,
  ) {}

  async answer(call: Call, res: ServerResponse): Promise<boolean> {
    const found = this.#find(call);
    if (!found) return false;
    tell(res, 'db', { resource: found.base });
    await call.parse();
    // A plugin that changes the reply must not change the data.
    await this.respond(structuredClone(this.#reply(found.base, found.steps, call.request)), call.request, res);
    return true;
  }

  covers(call: Call): boolean {
    return this.#find(call) !== undefined;
  }

  routes(): string[] {
    return [...this.data].flatMap(([base, value]) =>
      Array.isArray(value) ? [`GET ${base}`, `GET ${base}/:id`] : `GET ${base}`,
    );
  }

  #find({ path }: Call): { base: string; steps: string[] } | undefined {
    const bases = this.data.has(path) ? [path] : this.data.keys();
    for (const base of bases) {
      const steps = after(base, path)
        ?.split('/')
        .filter(Boolean)
        .map((step) => querystring.unescape(step));
      if (!steps) continue;
      const isNested = steps.length === 2 && Array.isArray(this.#sibling(base, steps[1]));
      if (steps.length === 0 || (Array.isArray(this.data.get(base)) && (steps.length === 1 || isNested)))
        return { base, steps };
    }
    return undefined;
  }

  #sibling(base: string, name: string): unknown {
    return this.data.get(base.slice(0, base.lastIndexOf('/') + 1) + name);
  }

  #reply(base: string, [id, nested]: string[], request: MockRequest): Reply {
    const value = this.data.get(base);
    if (!Array.isArray(value)) {
      if (/^(?:PUT|POST|PATCH)$/.test(request.method))
        this.data.set(base, { ...(request.method === 'PATCH' && (value as object)), ...fieldsOf(request) });
      else if (!/^(?:GET|HEAD)$/.test(request.method)) return notAllowed('GET, PUT, PATCH');
      return ok(this.data.get(base));
    }
    if (id === undefined) return collectionReply(value, request);
    const at = indexOf(value, id);
    if (at < 0) return ok({ error: `${base} has nothing with the id ${id}` }, 404);
    if (nested === undefined) return itemReply(value, at, request);
    const singular = base
      .replace(/^.*\//, '')
      .replace(/ies$/, 'y')
      .replace(/(?<=ss|x|ch|sh)es$|s$/, '');
    return collectionReply(this.#sibling(base, nested) as unknown[], request, { [`${singular}Id`]: idOf(value[at]) });
  }
}
