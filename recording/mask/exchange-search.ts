// Shows a finder an exchange, each body as its type says to read it.
import { isUtf8 } from 'node:buffer';
import { headerOf, type Message } from '../exchange.js';
import type { Finder } from './finder.js';
import type { Level } from './names.js';

/** How the search of a recording takes what is found. */
export interface Sink {
  text(text: string): void;
  value(value: string, name: string, level?: Level): void;
  bytes(bytes: Uint8Array): void;
}

const PROGRAM_OR_MEDIA = /^(?:image|audio|video|font)\/|^text\/css|(?:java|ecma)script|^application\/wasm/i;
const SCRIPT = /<script\b(?![^<>]*json)[^<>]*>(.*?)(?:<\/script|$)/gis;
const QUOTED_IN_CODE = /(?<![\w-])([\w-]{2,60})["']? ?[:=] ?["']([^"'\\\s]{8,4096})["']/g;
const TAG = /<(?:input|meta)\s[^<>]{1,8192}>/gi;
const FORM_FIELD = /; ?name="?([^";\r]{1,80})"?(?:\r\n[^\r]{1,200}){0,4}\r\n\r\n([^\r]{1,8192})\r\n--/g;

/** In code, `password=form.value` is no secret, and a stand-in would break the page that the mock server gives it to. */
function searchCode(code: string, finder: Finder): void {
  finder.forms(code);
  for (const [, name, text] of code.matchAll(QUOTED_IN_CODE)) {
    const level = finder.names.levelOf(name);
    if (level) finder.value({ text }, level === 'asked' ? level : 'token', name);
  }
}

function searchPage(html: string, finder: Finder, sink: Sink): void {
  for (const [, code] of html.matchAll(SCRIPT)) searchCode(code, finder);
  sink.text(html.replace(SCRIPT, ' '));
  for (const [tag] of html.matchAll(TAG)) {
    const [name, value] = [/\sname=["']([^"']+)/i, /\s(?:value|content)=["']([^"']+)/i].map(
      (each) => each.exec(tag)?.[1],
    );
    if (name && value) sink.value(value, name);
  }
}

/** What the search of its text misses: a value of any length, `{ name, value }`, and a table of secrets. */
function searchJson(text: string, finder: Finder, sink: Sink): void {
  const { names } = finder;
  const left: unknown[] = [];
  try {
    if (/^\s*[[{]/.test(text) && names.hint.test(text)) left.push(JSON.parse(text));
  } catch {
    return;
  }
  while (left.length > 0) {
    const holder = left.pop() as Record<string, unknown>;
    const field = holder.name ?? holder.key;
    for (const [key, value] of Object.entries(holder)) {
      const name = key === 'value' && typeof field === 'string' && /^[\w-]+$/.test(field) ? field : key;
      const level = names.levelOf(name);
      if (typeof value === 'string' && level) sink.value(value, name, level);
      if (typeof value !== 'object' || value === null) continue;
      left.push(value);
      if (level !== 'asked' && !(level === 'password' && /s$/i.test(name))) continue;
      const within = level === 'asked' ? level : /credential/i.test(name) ? 'token' : 'likely';
      for (const member of Object.values(value)) if (typeof member === 'string') sink.value(member, name, within);
    }
  }
}

function searchBody(message: Message, finder: Finder, sink: Sink): void {
  const type = headerOf(message, 'content-type') ?? '';
  const text = Buffer.from(message.body).toString(isUtf8(message.body) ? 'utf8' : 'latin1');
  if (PROGRAM_OR_MEDIA.test(type)) searchCode(text, finder);
  else if (/^text\/html/i.test(type) && /^\s*</.test(text)) searchPage(text, finder, sink);
  else {
    sink.bytes(message.body);
    searchJson(text, finder, sink);
    // As a query, so that its first name counts as the others do.
    if (/x-www-form-urlencoded/i.test(type)) sink.text(`?${text}`);
    const fields = /^multipart/i.test(type) ? Buffer.from(message.body).toString() : '';
    for (const [, name, value] of fields.matchAll(FORM_FIELD)) sink.value(value, name);
  }
}

export function searchMessage(message: Message, finder: Finder, sink: Sink): void {
  // No parser keeps its tokens in a header.
  for (const [name, value] of message.headers)
    sink.value(value, name, /token$/i.test(name) ? finder.names.levelInQuery(name) : undefined);
  searchBody(message, finder, sink);
}
