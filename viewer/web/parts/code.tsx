import type { ComponentChild } from 'preact';
import { visible } from '../words.js';

const KEYWORDS =
  'async await break case catch class const continue default delete do else export extends finally for from function if import in instanceof interface let new of return static super switch this throw try typeof var while yield';
const KINDS = {
  comment: /\/\/.*|\/\*.*?(?:\*\/|$)|^\s*\*(?: |\/|$).*/,
  string: /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`(?:[^`\\\n]|\\.)*`/,
  literal: /\b(?:\d[\w.]*|true|false|null|undefined|NaN|Infinity)\b/,
  keyword: new RegExp(`(?<![.\\w$])(?:${KEYWORDS.replaceAll(' ', '|')})\\b(?!:)`),
  callee: /(?<![\w$])[\w$]+(?=\()/,
};
const NAMES = Object.keys(KINDS);
const TOKEN = new RegExp(
  Object.values(KINDS)
    .map(({ source }) => `(${source})`)
    .join('|'),
  'gm',
);
const MOST_COLOURED = 30_000;

/** JavaScript or a rendered value, coloured by its looks. It makes text nodes only. */
export function Code({ text: given }: { text: string }) {
  const text = visible(given);
  const parts: ComponentChild[] = [];
  let at = 0;
  for (const match of text.slice(0, MOST_COLOURED).matchAll(TOKEN)) {
    const kind = NAMES.find((_, i) => match[i + 1] !== undefined);
    parts.push(text.slice(at, match.index), <span class={kind}>{match[0]}</span>);
    at = match.index + match[0].length;
  }
  return <code>{[...parts, text.slice(at)]}</code>;
}
