// Names and their values within text: queries, forms, JSON, headers, cookies, settings, command lines and XML.
import { backslashSpelled, percentSpelled, type Spelled } from './escapes.js';
import type { Finder } from './finder.js';
import { matchesOf } from './matches.js';
import type { Level } from './names.js';

/** `name=`, `"name": `, `user[name]=`, `<name>`. */
const NAME = /(?<![\w-])([\w-]{2,60})(?:\\?["']|\]|%5D)?( {0,3}(?:===?|=>|[:=>])\s{0,3})/g;
const QUOTED = /"((?:[^"\\\n]|\\.){0,8192})"|'((?:[^'\\\n]|\\.){0,8192})'|\\"((?:[^"\\\n]|\\[^"]){0,8192})\\"/y;
const LIST = /\[(?:\s*"(?:[^"\\]|\\.){0,8192}",?){0,1000}/y;
const LINE = /[^\r\n"'\\]{1,8192}/y;
const IN_QUERY = /[^\s&#;"'<>\\]+/y;
const IN_PROSE = /[^\s,;"'<>()[\]{}\\]*[^\s,;"'<>()[\]{}\\.]/y;
const IN_ELEMENT = /[^<>\n]{1,8192}(?=<\/)/y;
/** `password: process.env.X` is code, in a comment or in what a parser is given. */
const EXPRESSION = /[A-Za-z_$]+(?:\.[A-Za-z_$]+)+(?![\w.-])/y;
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

/** Gives how many characters it read. */
function takeUnquoted(text: string, at: number, name: string, sign: string, level: Level, finder: Finder): number {
  let found = '';
  const read = (pattern: RegExp): string => {
    found = matchAt(pattern, text, at)?.[0] ?? '';
    return found;
  };
  if (text[at] === '[') {
    for (const [, item] of matchesOf(/"((?:[^"\\]|\\.)*)"/g, read(LIST))) {
      finder.value(backslashSpelled(item), level === 'password' ? 'likely' : level, name);
    }
  } else if (sign[0] === '>') finder.value({ text: read(IN_ELEMENT) }, level, name);
  else if (level === 'cookie') takeCookies(read(LINE), finder);
  else if (/authorization$/i.test(name) && /^[A-Z][a-z]+ \S/.test(text.slice(at, at + 12))) {
    finder.value({ text: read(/\S+ [^\s"'\\]*/y).split(' ')[1] }, 'likely', name);
  } else if (sign === '=') finder.value(inQuery(read(IN_QUERY)), level, name);
  else if (!matchAt(EXPRESSION, text, at)) {
    // In "wrong password: try again", what follows the name is a sentence.
    const isDoubtful = level === 'password' && !/^\d+\b/.test(text.slice(at, at + 20));
    finder.value({ text: read(IN_PROSE) }, isDoubtful ? 'likely' : level, name);
  }
  return found.length;
}

export function findPairs(text: string, finder: Finder): void {
  const { names } = finder;
  if (text.length < 7 || !/[:=>]/.test(text) || !names.hint.test(text)) return;
  let end = 0;
  for (const { 0: whole, 1: name, 2: sign, index } of matchesOf(NAME, text)) {
    if (index < end) continue;
    const level = sign === '=' && /[?&]/.test(text[index - 1] ?? '') ? names.levelInQuery(name) : names.levelOf(name);
    if (!level) continue;
    const at = index + whole.length;
    const quoted = matchAt(QUOTED, text, at);
    if (quoted) finder.value(backslashSpelled(quoted[1] ?? quoted[2] ?? quoted[3]), level, name);
    end = at + (quoted ? quoted[0].length : takeUnquoted(text, at, name, sign, level, finder));
  }
}
