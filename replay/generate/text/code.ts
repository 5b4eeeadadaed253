// Generated code as a tree, and its layout. Recorded text enters only through `quote`, `keyOf` and `member`.
import { isIdentifier } from '../../../recording/render/primitive.js';

interface Group {
  open: string;
  items: Code[];
  close: string;
}

/** A name that the head of the file must declare. */
export interface Use {
  uses: string;
}

export type Code = string | Use | Group | Code[];

const WIDTH = 100;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\', "'": "\\'", '"': '\\"' };
/** What cannot be seen, or would end a line, or is half of a character. */
const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\\'"]/gu;

export function quote(text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(UNSEEN, (c) =>
    /['"]/.test(c) && c !== mark ? c : (ESCAPES[c] ?? `\\u{${c.codePointAt(0)?.toString(16)}}`),
  );
  // Tools search a file's text for these, and would take them as meant for them.
  return (
    mark +
    escaped.replace(
      /@(?=(vi|je)\w*-environment)|[#@](?= ?source(Mapping)?URL)/g,
      (c) => `\\x${c.charCodeAt(0).toString(16)}`,
    ) +
    mark
  );
}

export const comment = (text: string): string => `// ${text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, ' ')}`;

const isIndex = (key: string): boolean => /^(0|[1-9]\d{0,8})$/.test(key);

export function keyOf(key: string): string {
  if (key === '__proto__') return `['__proto__']`;
  return isIdentifier(key) || isIndex(key) ? key : quote(key);
}

export function member(object: Code, key: string): Code {
  return [object, isIdentifier(key) ? `.${key}` : `[${isIndex(key) ? key : quote(key)}]`];
}

export const list = (items: Code[]): Code => ({ open: '[', items, close: ']' });
export const call = (callee: Code, ...items: Code[]): Code => [callee, { open: '(', items, close: ')' }];

export function record(entries: [key: string, value: Code][]): Code {
  const items = entries.map(([key, value]) => (value === key && isIdentifier(key) ? key : [keyOf(key), ': ', value]));
  return { open: '{', items, close: '}' };
}

export function flat(code: Code): string {
  if (typeof code === 'string') return code;
  if (Array.isArray(code)) return code.map(flat).join('');
  if ('uses' in code) return code.uses;
  const pad = code.open === '{' && code.items.length > 0 ? ' ' : '';
  return code.open + pad + code.items.map(flat).join(', ') + pad + code.close;
}

export function usesOf(code: Code, found = new Set<string>()): Set<string> {
  if (typeof code === 'string') return found;
  if ('uses' in code) return found.add(code.uses);
  for (const part of Array.isArray(code) ? code : code.items) usesOf(part, found);
  return found;
}

/** An object or a list, with at most a few words around it, as in `async () => ({…})`. */
function isHuggable(code: Code): boolean {
  if (Array.isArray(code)) return code.some(isHuggable) && !/^(new |\(\) => \w)/.test(flat(code));
  return typeof code === 'object' && 'open' in code && code.open !== '(' && code.items.length > 0;
}

function filled(items: string[], indent: string): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.length - 1;
    if (last >= 0 && indent.length + lines[last].length + item.length + 3 <= WIDTH) lines[last] += `, ${item}`;
    else lines.push(item);
  }
  return lines;
}

/** `column` is where the code begins on its first line. */
export function print(code: Code, indent = '', column = indent.length): string {
  const text = flat(code);
  if (column + text.length + 2 <= WIDTH || typeof code === 'string' || 'uses' in code) return text;
  if (Array.isArray(code)) {
    return code.reduce<string>((before, part) => {
      const at = before.includes('\n') ? before.length - before.lastIndexOf('\n') - 1 : column + before.length;
      return before + print(part, indent, at);
    }, '');
  }
  const { open, items, close } = code;
  if (items.length === 0) return text;
  const last = items[items.length - 1];
  const head =
    open +
    items
      .slice(0, -1)
      .map((item) => `${flat(item)}, `)
      .join('');
  if (open === '(' && isHuggable(last) && column + head.length < WIDTH - 15) {
    return head + print(last, indent, column + head.length) + close;
  }
  const inner = `${indent}  `;
  const lines = items.map((item) => print(item, inner));
  const isNumbers = open === '[' && lines.every((line) => /^-?\d[\d.]*$/.test(line));
  return `${open}\n${(isNumbers ? filled(lines, inner) : lines).map((line) => `${inner}${line},\n`).join('')}${indent}${close}`;
}
