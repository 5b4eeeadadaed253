// Filters, sorts and pages a collection by a request's query, in json-server's spelling.
import { Refusal } from '../error.js';
import type { MockRequest, Reply } from '../types.js';

type Query = MockRequest['query'];

const PAGE_SIZE = 10;
const CONTROLS = {
  page: ['page'],
  limit: ['limit', 'per_page', 'perPage', 'pageSize'],
  start: ['start', 'offset'],
  end: ['end'],
  sort: ['sort'],
  order: ['order'],
};

export function fieldOf(item: unknown, name: string): unknown {
  const own = (holder: unknown, key: string): unknown =>
    typeof holder === 'object' && holder !== null && Object.hasOwn(holder, key) ? Reflect.get(holder, key) : undefined;
  return own(item, name) ?? name.split('.').reduce(own, item);
}

/** Items come from clients too, and an object of theirs may have no usable `toString`. */
export const asText = (value: unknown): string => (typeof value === 'object' ? JSON.stringify(value) : String(value));

function compare(a: unknown, b: unknown): number {
  const [x, y] = [asText(a), asText(b)];
  const difference = x.trim() && y.trim() ? Number(x) - Number(y) : Number.NaN;
  return Number.isNaN(difference) ? x.localeCompare(y, 'en') : difference;
}

function contains(value: unknown, text: string): boolean {
  if (typeof value === 'object' && value !== null) return Object.values(value).some((each) => contains(each, text));
  return value !== undefined && String(value).toLowerCase().includes(text.toLowerCase());
}

const equals = (value: unknown, text: string): boolean => [value].flat().some((each) => asText(each) === text);
const ordered = (fits: (order: number) => boolean) => (value: unknown, text: string) =>
  value !== undefined && value !== null && fits(compare(value, text));

const OPERATORS: Record<string, (value: unknown, text: string) => boolean> = {
  eq: equals,
  ne: (value, text) => !equals(value, text),
  like: contains,
  gt: ordered((order) => order > 0),
  gte: ordered((order) => order >= 0),
  lt: ordered((order) => order < 0),
  lte: ordered((order) => order <= 0),
};

function filtered(items: unknown[], query: Query, isField: (name: string) => boolean): unknown[] {
  return Object.entries(query).reduce((kept, [key, given]) => {
    const texts = [given ?? []].flat();
    if (key === 'q' && !isField(key)) return kept.filter((item) => texts.every((text) => contains(item, text)));
    const [, name = key, operator = 'eq'] = (!isField(key) && /^(.+)_(ne|like|gte?|lte?)$/.exec(key)) || [];
    // A parameter that names no field is a cache-buster, or is for something else.
    if (!isField(name)) return kept;
    const several = operator === 'ne' ? 'every' : 'some';
    return kept.filter((item) => texts[several]((text) => OPERATORS[operator](fieldOf(item, name), text)));
  }, items);
}

function sorted(items: unknown[], sort: string, order = ''): unknown[] {
  const keys = sort.split(',').map((key, i) => {
    const isDescending = key.startsWith('-') || order.split(',')[i]?.toLowerCase() === 'desc';
    return { name: key.replace(/^-/, ''), sign: isDescending ? -1 : 1 };
  });
  return items.toSorted((a, b) =>
    keys.reduce((found, { name, sign }) => found || sign * compare(fieldOf(a, name), fieldOf(b, name)), 0),
  );
}

function linksOf(url: string, key: string, page: number, last: number): string {
  const pages = { first: 1, prev: page > 1 && page - 1, next: page < last && page + 1, last };
  const links = Object.entries(pages).flatMap(([relation, number]) => {
    const query = new URLSearchParams(url.replace(/^[^?]*/, ''));
    query.set(key, String(number));
    return number ? [`<?${query}>; rel="${relation}"`] : [];
  });
  return links.join(', ');
}

export function listReply(all: unknown[], { query, url }: MockRequest): Reply {
  const isField = (name: string): boolean => all.some((item) => fieldOf(item, name) !== undefined);
  /** `_page`, or `page` where the items have no such field. */
  const keyOf = (control: keyof typeof CONTROLS): string | undefined =>
    CONTROLS[control].flatMap((name) => [`_${name}`, name]).find((key) => key in query && !isField(key));
  const text = (control: keyof typeof CONTROLS): string | undefined => {
    const key = keyOf(control);
    return key && [query[key]].flat().at(-1);
  };
  const number = (control: keyof typeof CONTROLS, least: number): number | undefined => {
    const given = text(control);
    if (given === undefined || (/^\d+$/.test(given) && Number(given) >= least))
      return given ? Number(given) : undefined;
    throw new Refusal(400, `${keyOf(control)} takes a whole number from ${least}`);
  };
  const [sort, page, limit] = [text('sort'), number('page', 1), number('limit', 0)];
  const kept = filtered(all, query, isField);
  const items = sort ? sorted(kept, sort, text('order')) : kept;
  const size = limit ?? (page ? PAGE_SIZE : items.length);
  const start = page ? (page - 1) * size : (number('start', 0) ?? 0);
  const last = Math.max(1, Math.ceil(items.length / Math.max(1, size)));
  const headers = { 'x-total-count': items.length, link: page && linksOf(url, keyOf('page') as string, page, last) };
  return { status: 200, headers, body: items.slice(start, number('end', 0) ?? start + size) };
}
