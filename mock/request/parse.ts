import querystring from 'node:querystring';
import { messageOf, Refusal } from '../error.js';
import { isJsonType, mediaType } from '../exchange/headers.js';
import type { MockRequest, UploadedFile } from '../types.js';

export type Parsed = Pick<MockRequest, 'body' | 'files'>;

/** Tables by a client's names have no prototype, so no name is special. */
export function parseQuery(text: string): MockRequest['query'] {
  return querystring.parse(text, '&', '=', { maxKeys: 0 });
}

export function parseCookies(header = ''): MockRequest['cookies'] {
  const cookies: MockRequest['cookies'] = Object.create(null);
  for (const pair of header.split(';')) {
    const at = pair.indexOf('=');
    const value = pair
      .slice(at + 1)
      .trim()
      .replace(/^"(.*)"$/, '$1');
    if (at > 0) cookies[pair.slice(0, at).trim()] ??= querystring.unescape(value);
  }
  return cookies;
}

function append<T>(table: Record<string, T | T[] | undefined>, name: string, value: T): void {
  const known = table[name];
  if (Array.isArray(known)) known.push(value);
  else table[name] = known === undefined ? value : [known, value];
}

async function parseMultipart(bytes: Buffer, type: string): Promise<Parsed> {
  const { Busboy } = require('@fastify/busboy') as typeof import('@fastify/busboy');
  const parsed: Parsed = { body: Object.create(null), files: Object.create(null) };
  const parser = new Busboy({ headers: { 'content-type': type }, limits: { fieldSize: bytes.length } });
  return new Promise((resolve, reject) => {
    parser.on('field', (name, value) => append(parsed.body, name, value));
    parser.on('file', (name, stream, filename, _, mimeType) => {
      const chunks: Buffer[] = [];
      stream.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
      stream.on('end', () => {
        const data = Buffer.concat(chunks);
        append<UploadedFile>(parsed.files, name, { filename, type: mimeType, size: data.length, data });
      });
    });
    parser
      .on('error', reject)
      .on('finish', () => resolve(parsed))
      .end(bytes);
  });
}

function textIn(bytes: Buffer, contentType: string): string {
  return new TextDecoder(/;\s*charset="?([\w-]+)/i.exec(contentType)?.[1]).decode(bytes);
}

/** By the content type. Throws a Refusal where the body is not what that says. */
export async function parseBody(bytes: Buffer, contentType = ''): Promise<Parsed> {
  const type = mediaType(contentType);
  const plain = (body: unknown): Parsed => ({ body, files: Object.create(null) });
  try {
    if (bytes.length === 0) return plain(undefined);
    if (isJsonType(type)) return plain(JSON.parse(textIn(bytes, contentType)));
    if (type === 'application/x-www-form-urlencoded') return plain(parseQuery(bytes.toString()));
    if (type === 'multipart/form-data') return await parseMultipart(bytes, contentType);
    return plain(/^text\/|[/+]xml$|graphql$/.test(type) ? textIn(bytes, contentType) : bytes);
  } catch (error) {
    throw new Refusal(400, `the body is not valid ${type}: ${messageOf(error)}`);
  }
}
