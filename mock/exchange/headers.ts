import { validateHeaderName, validateHeaderValue } from 'node:http';
import { headerOf, type Message } from '../../recording/exchange.js';

export type Headers = Message['headers'];

/** They speak of one connection, and are not passed on to the next. */
const OF_CONNECTION = /^(?::.*|connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|http2-settings)$/i;

export function without(headers: Headers, names: RegExp): Headers {
  return headers.filter(([name]) => !names.test(name));
}

export function endToEnd(headers: Headers): Headers {
  return without(headers, OF_CONNECTION);
}

/** A recorded request's headers, less those that its next sender makes anew. */
export function resendable(headers: Headers): Headers {
  return without(endToEnd(headers), /^(?:host|content-length|expect)$/i);
}

export function isValidHeader([name, value]: Headers[number]): boolean {
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
    return true;
  } catch {
    return false;
  }
}

/** Each replaces the headers of its name. One with an empty value removes them. */
export function overridden(headers: Headers, overrides: Headers): Headers {
  const names = new Set(overrides.map(([name]) => name.toLowerCase()));
  return [...headers.filter(([name]) => !names.has(name.toLowerCase())), ...overrides.filter(([, value]) => value)];
}

/** By name in lower case. */
export function grouped(headers: Headers): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [name, value] of headers)
    groups.set(name.toLowerCase(), [...(groups.get(name.toLowerCase()) ?? []), value]);
  return groups;
}

/** `application/json`, of `Application/JSON; charset=utf-8`. */
export function mediaType(contentType = ''): string {
  return contentType.split(';', 1)[0].trim().toLowerCase();
}

export function typeOf(message: Pick<Message, 'headers'>): string {
  return mediaType(headerOf(message, 'content-type'));
}

export function isJsonType(type: string): boolean {
  return /[/+]json$/.test(type);
}

/** The path of a URL that leads to one of these hosts. Any other URL stays as it is. */
export function relativeTo(url: string, hosts: (string | undefined)[]): string {
  const [, host, rest] = /^https?:\/\/([^/?#]+)(.*)$/is.exec(url) ?? [];
  if (!host || !hosts.includes(host.toLowerCase()) || /^\/[/\\]/.test(rest)) return url;
  return rest.startsWith('/') ? rest : `/${rest}`;
}

/** A back end's response headers, as they must be for a browser that asked the mock server in its place. */
export function rehomed(headers: Headers, hosts: (string | undefined)[]): Headers {
  const foreign = /^(?:access-control-.*|strict-transport-security|alt-svc)$/i;
  return without(endToEnd(headers), foreign).map(([name, value]) => {
    if (/^set-cookie$/i.test(name)) return [name, value.replace(/;\s*domain=[^;]*/gi, '')];
    return [name, /^location$/i.test(name) ? relativeTo(value, hosts) : value];
  });
}

export function hostOf(origin: string): string | undefined {
  return URL.canParse(origin) ? new URL(origin).host : undefined;
}
