// A request as a flat list of its parts, so that two can be told apart and the difference counted.
import { createHash } from 'node:crypto';
import { type Exchange, headerOf } from '../../recording/exchange.js';
import { jsonOf, textOf } from '../exchange/content.js';
import { pathAndQuery } from '../exchange/send.js';
import { plainPath, splitUrl } from '../request/call.js';
import { parseBody, parseQuery } from '../request/parse.js';

export interface Field {
  value: string;
  /** What a secret and its stand-in have in common. */
  shape: string;
}

export type Fields = Map<string, Field>;

const LONGEST_KEPT = 100;
const DEEPEST = 32;

const digest = (content: string | Uint8Array): string => createHash('sha1').update(content).digest('base64');
const short = (text: string): string => (text.length > LONGEST_KEPT ? digest(text) : text);

export function shapeOf(text: string): string {
  return text
    .replace(/[^\0-\x7f]/gu, '~')
    .replace(/[a-z]/g, 'a')
    .replace(/[A-Z]/g, 'A')
    .replace(/\d/g, '0');
}

/** Without a last slash, and with its escapes undone. */
export function pathIn(url: string): string {
  return plainPath(splitUrl(pathAndQuery(url))[0]).replace(/(?<=.)\/$/, '');
}

function add(fields: Fields, name: string, value: unknown, depth = 0): void {
  const isLeaf = typeof value !== 'object' || value === null || value instanceof Uint8Array || depth > DEEPEST;
  const members = isLeaf ? [] : Object.entries(value);
  for (const [key, member] of members) add(fields, `${name}.${key}`, member, depth + 1);
  if (members.length > 0) return;
  const text = value instanceof Uint8Array ? (textOf(value) ?? digest(value)) : JSON.stringify(value);
  fields.set(name, { value: short(text), shape: short(shapeOf(text)) });
}

/** The order of a query's or a body's names makes no difference, and nor does a multipart boundary. */
export async function fieldsOf(request: Pick<Exchange['request'], 'url' | 'headers' | 'body'>): Promise<Fields> {
  const fields: Fields = new Map();
  add(fields, 'path', pathIn(request.url));
  for (const [name, value] of Object.entries(parseQuery(splitUrl(request.url)[1]))) add(fields, `query.${name}`, value);
  if (request.body.length === 0) return fields;
  const json = jsonOf(textOf(request.body));
  const bytes = Buffer.from(request.body);
  const parsed =
    json === undefined ? await parseBody(bytes, headerOf(request, 'content-type')).catch(() => undefined) : undefined;
  add(fields, 'body', json ?? parsed?.body ?? bytes);
  for (const [name, files] of Object.entries(parsed?.files ?? {})) add(fields, `body.${name}`, files);
  return fields;
}
