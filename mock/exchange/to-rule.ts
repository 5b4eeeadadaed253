// Turns a recording into a rule of seam.mock.json, which the user can then edit.
import fs from 'node:fs';
import path from 'node:path';
import { isRecord } from '../../agent/config/shape.js';
import { reasonOf } from '../../recording/dump/error.js';
import { type Exchange, headerOf } from '../../recording/exchange.js';
import { MockError } from '../error.js';
import { hasLongNumber, jsonOf, textOf } from './content.js';
import { grouped, hostOf, isJsonType, isValidHeader, rehomed, typeOf, without } from './headers.js';
import { pathAndQuery } from './send.js';

export const JSON_MOCK_FILE = 'seam.mock.json';

export interface SavedRule {
  /** Its key in `routes`. */
  route: string;
  reply: {
    status: number;
    headers: Record<string, string | string[]>;
    template: false;
    body?: unknown;
    encoding?: 'base64';
  };
}

/** A recording's text is no template and no pattern, and its rule says so. */
export function ruleOf({ request, response }: Exchange): SavedRule {
  if (!response) throw new MockError('the recording has no response to make a rule of');
  if (response.cut !== undefined) throw new MockError(`the recording lacks part of the response: ${response.cut}`);
  const [, pathname, query] = /^([^?]*)(.*)$/s.exec(pathAndQuery(request.url)) as RegExpExecArray;
  const literal = pathname.replace(/[:*(){}[\]+!\\^$]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
  const kept = rehomed(response.headers, [hostOf(request.origin), headerOf(request, 'host')]).filter(isValidHeader);
  // Validators of the old body would keep a browser from seeing an edit.
  const groups = [...grouped(without(kept, /^(?:date|age|etag|last-modified|expires|cache-control|vary)$/i))];
  const headers = Object.fromEntries(groups.map(([name, all]) => [name, all.length > 1 ? all : all[0]]));
  const reply: SavedRule['reply'] = { status: response.status, headers, template: false };
  const text = textOf(response.body);
  const data = text && isJsonType(typeOf(response)) && !hasLongNumber(text) ? jsonOf(text) : undefined;
  if (text === undefined)
    Object.assign(reply, { encoding: 'base64', body: Buffer.from(response.body).toString('base64') });
  else if (text) reply.body = typeof data === 'object' ? data : text;
  return { route: `${request.method} ${literal}${query === '?' ? '' : query}`, reply };
}

/** Puts the rule first in the folder's seam.mock.json, in place of any of the same route. Gives the file's path. */
export function saveRule(folder: string, { route, reply }: SavedRule): string {
  const file = path.join(folder, JSON_MOCK_FILE);
  const draft = `${file}.${process.pid}`;
  try {
    const old = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\ufeff/, '')) : {};
    const before: unknown = isRecord(old) ? (old.routes ?? {}) : undefined;
    if (!isRecord(before) && !Array.isArray(before)) throw new Error('it does not hold { "routes": { … } }');
    const routes = Array.isArray(before)
      ? [{ route, ...reply }, ...before.filter((each) => each?.route !== route)]
      : Object.fromEntries([[route, reply], ...Object.entries(before).filter(([key]) => key !== route)]);
    fs.writeFileSync(draft, `${JSON.stringify({ ...old, routes }, null, 2)}\n`);
    fs.renameSync(draft, file);
    return file;
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw new MockError(`cannot add a rule to ${file}, which stays as it was: ${reasonOf(error)}`);
  }
}
