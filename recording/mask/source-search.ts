// Finds the secrets that are written into a file, whether or not a call reads them.
import { backslashSpelled } from './escapes.js';
import type { Finder } from './finder.js';
import { type Literal, textBefore } from './literals.js';

/** What stands before a string that has a name. */
const NAMING = [
  // `password = `, `password === `, `env.SECRET ?? `, `headers['x-api-key'] = `, `password: string = `
  /(?<![\w$-])([\w$-]+)(?:["']\])?(?:: string)?\s*(?:[=!]==?|\|\|=?|\?\?=?|=)\s*(?:Buffer\.from\(\s*)?$/,
  // `{ password: `, but not `ok ? password : `
  /(?:[{,]|\n|\/\/|\*\/)\s*["']?([\w$-]+)["']?\s*:\s*(?:Buffer\.from\(\s*)?$/,
  // `setHeader('authorization', `
  /(?:set\w*|append|header)\(\s*["']([\w-]+)["']\s*,\s*$/,
];
/** `apiKeys = [`, `= new Set([` */
const LIST_NAMING = /(?<![\w$-])([\w$-]+)["']?\s*[:=]\s*(?:new Set\(\s*)?\[\s*$/;
/** A label or a message, as in a table of translations. */
const SENTENCE = /^\p{Lu}[\p{Ll}']*(?: [\p{L}',]+){2,}[.:!?]?$/u;
const KEYED_CALL = /\bcreateHmac\([^(),]*,\s*$/;

function nameBefore(before: string): string | undefined {
  for (const pattern of NAMING) {
    const name = pattern.exec(before)?.[1];
    if (name) return name;
  }
  return KEYED_CALL.test(before) ? 'secret' : undefined;
}

export function searchSource(code: string, literals: Literal[], finder: Finder): void {
  const { names } = finder;
  let list: { name: string; end: number } | undefined;
  for (const { start, end, kind } of literals) {
    if (kind === 'specifier') continue;
    const content = code.slice(start, end);
    const spelled = kind === 'comment' ? { text: content } : backslashSpelled(content);
    finder.text(spelled.text);
    if (kind !== 'string') continue;
    const before = textBefore(code, start - 1, 100);
    const goesOn = list && /^\s*,\s*$/.test(code.slice(list.end + 1, start - 1));
    if (!goesOn && !names.hint.test(before) && !before.includes('Hmac')) continue;
    const listName = goesOn ? list?.name : LIST_NAMING.exec(before)?.[1];
    list = listName ? { name: listName, end } : undefined;
    const name = listName ?? nameBefore(before);
    if (!name || SENTENCE.test(spelled.text)) continue;
    const level =
      /^[A-Z\d_]+$/.test(name) && before.includes('env.') ? names.levelInEnvironment(name) : names.levelOf(name);
    // A string that is added to is a prefix or a label, and one in a list may be a field's name.
    const isDoubtful = listName !== undefined || /^\s*\+/.test(code.slice(end + 1, end + 9));
    if (level) finder.value(spelled, isDoubtful ? 'token' : level, name);
    else if (/_KEY$|^KEY$/.test(name) && content.length >= 16) finder.value(spelled, 'token', name);
  }
}
