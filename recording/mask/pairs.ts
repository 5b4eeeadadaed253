// Names and their values within text: queries, forms, JSON, headers, cookies, settings, command lines and XML.
import { backslashSpelled, percentSpelled, type Spelled } from './escapes.js';
import type { Finder } from './finder.js';
import type { Level } from './names.js';

/** `name=`, `"name": `, `user[name]=`, `<name>`. */
const NAME = /(?<![\w-])([\w-]{2,60})(?:\\?["']|\]|%5D)?( {0,3}(?:===?|=>|[:=>])\s{0,3})/g;
const QUOTED = /"((?:[^"\\\n]|\\.){0,8192})"|'((?:[^'\\\n]|\\.){0,8192})'|\\"((?:[^"\\\n]|\\[^"]){0,8192})\\"/y;
const LIST = /\[[^\]]{0,8192}/y;
const LINE = /[^\r\n"'\\]{1,8192}/y;
const IN_QUERY = /[^\s&#;"'<>\\]+/y;
const IN_PROSE = /[^\s,;"'<>()[\]{}\\]*[^\s,;"'<>()[\]{}\\.]/y;
const IN_ELEMENT = /[^<>\n]{1,8192}(?=<\/)/y;
const COOKIE_ATTRIBUTE = /^(?:path|domain|expires|max-age|samesite|priority)$/i;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** A `+` may be a space, or itself, as in a key that was put in a URL as it is. */
function inQuery(found: string): Spelled {
  return percentSpelled(found, !/^[A-Za-z\d+/]{16,}=*$/.test(found));
}

/** `sid=abc; theme=dark; Path=/`. A cookie's value is a secret unless it is short, or a word under a harmless name. */
export function takeCookies(text: string, finder: Finder): void {
  for (const [, name, value] of text.matchAll(/(?<![^\s;,])([^\s=;,]+)="?([^\s;,"]*)/g)) {
    if (COOKIE_ATTRIBUTE.test(name)) continue;
    const level = finder.names.levelOf(name);
    finder.value(percentSpelled(value, false), level === 'asked' ? level : level ? 'password' : 'likely', 'a cookie');
  }
}

function takeUnquoted(text: string, at: number, name: string, sign: string, level: Level, finder: Finder): void {
  const take = (pattern: RegExp, as: Level, spell = (found: string): Spelled => ({ text: found })): void => {
    const found = matchAt(pattern, text, at)?.[0];
    if (found) finder.value(spell(found), as, name);
  };
  if (text[at] === '[') {
    for (const [, item] of (matchAt(LIST, text, at)?.[0] ?? '').matchAll(/"((?:[^"\\]|\\.)*)"/g)) {
      finder.value(backslashSpelled(item), level === 'password' ? 'likely' : level, name);
    }
  } else if (sign[0] === '>') take(IN_ELEMENT, level);
  else if (level === 'cookie' || (/authorization$/i.test(name) && /^[A-Z][a-z]+ \S/.test(text.slice(at, at + 12)))) {
    const line = matchAt(LINE, text, at)?.[0] ?? '';
    if (level === 'cookie') takeCookies(line, finder);
    else finder.value({ text: line.split(' ', 2)[1] ?? '' }, 'likely', name);
  } else if (sign === '=') take(IN_QUERY, level, inQuery);
  // In "wrong password: try again", what follows the name is a sentence.
  else take(IN_PROSE, level === 'password' && !/^\d+\b/.test(text.slice(at, at + 20)) ? 'likely' : level);
}

export function findPairs(text: string, finder: Finder): void {
  if (text.length < 7 || !/[:=>]/.test(text) || !finder.names.hint.test(text)) return;
  for (const { 0: whole, 1: name, 2: sign, index } of text.matchAll(NAME)) {
    const isParameter = sign === '=' && /[?&]/.test(text[index - 1] ?? '');
    const level = finder.names.levelOf(name) ?? (isParameter && /^(?:key|sig)$|signature$/i.test(name) && 'token');
    if (!level) continue;
    const at = index + whole.length;
    const quoted = matchAt(QUOTED, text, at);
    if (quoted) finder.value(backslashSpelled(quoted[1] ?? quoted[2] ?? quoted[3]), level, name);
    else takeUnquoted(text, at, name, sign, level, finder);
  }
}
