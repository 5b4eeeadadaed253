// Changes one value of a JSON file and leaves all else as it is. jsonc-parser's own `modify` lays whole lines out
// anew, and drops the comments beside what it removes.
import { findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import type { RuleEdit } from '../api/index.js';

const endOf = ({ offset, length }: Node): number => offset + length;
const splice = (text: string, from: number, to: number, put = ''): string => text.slice(0, from) + put + text.slice(to);
const marginAt = (text: string, at: number): string =>
  /^[^\S\n]*/.exec(text.slice(text.lastIndexOf('\n', at - 1) + 1))?.[0] ?? '';

function spelled(value: unknown): string {
  return JSON.stringify(value, null, 1)
    .replace(/(?<=\[)\n *|\n *(?=\])/g, '')
    .replace(/\n */g, ' ');
}

/** Where the comma after a node is, past any comments. */
function commaAfter(text: string, node: Node): number | undefined {
  for (const { 0: token, index } of text.slice(endOf(node)).matchAll(/\/\/.*|\/\*.*?\*\/|\/\*[\s\S]*?\*\/|\S/g)) {
    if (token.length === 1) return token === ',' ? endOf(node) + index : undefined;
  }
  return undefined;
}

function removed(text: string, node: Node, siblings: Node[]): string {
  const comma = commaAfter(text, node);
  const previous = siblings[siblings.indexOf(node) - 1];
  let result = splice(comma === undefined ? text : splice(text, comma, comma + 1), node.offset, endOf(node));
  const lineStart = result.lastIndexOf('\n', node.offset - 1) + 1;
  const blank = /^[^\S\n]*\n/.exec(result.slice(lineStart));
  if (blank) result = splice(result, lineStart, lineStart + blank[0].length);
  else result = result.slice(0, node.offset) + result.slice(node.offset).replace(/^ /, '');
  const spare = comma === undefined && previous ? commaAfter(text, previous) : undefined;
  return spare === undefined ? result : splice(result, spare, spare + 1);
}

function appended(text: string, parent: Node, entry: string): string {
  const last = parent.children?.at(-1);
  const close = endOf(parent) - 1;
  const at = text.slice(0, close).trimEnd().length;
  const isOnOwnLines = text.slice(at, close).includes('\n');
  const margin = marginAt(text, parent.offset);
  if (!last) {
    if (isOnOwnLines) return splice(text, at, at, `\n${margin}  ${entry}`);
    if (parent.type === 'object') return splice(text, at, close, ` ${entry} `);
    return splice(text, at, close, entry.startsWith('{') ? `\n${margin}  ${entry}\n${margin}` : entry);
  }
  const hasComma = commaAfter(text, last) !== undefined;
  const gap = isOnOwnLines ? `\n${marginAt(text, last.offset)}` : ' ';
  const added = splice(text, at, at, `${gap}${entry}${hasComma ? ',' : ''}`);
  return hasComma ? added : splice(added, endOf(last), endOf(last), ',');
}

export function editJson(text: string, { path, value }: RuleEdit): string {
  const tree = parseTree(text.replaceAll('\u00a0', ' '), [], { allowTrailingComma: true });
  const node = tree && findNodeAtLocation(tree, path);
  if (node && value !== undefined) return splice(text, node.offset, endOf(node), spelled(value));
  if (node) {
    const entry = node.parent?.type === 'property' ? node.parent : node;
    return removed(text, entry, entry.parent?.children ?? []);
  }
  if (value === undefined || path.length === 0) return text;
  const [key, above] = [path[path.length - 1], path.slice(0, -1)];
  const parent = tree && findNodeAtLocation(tree, above);
  const isIndex = typeof key === 'number';
  if (parent?.type !== (isIndex ? 'array' : 'object')) {
    return editJson(text, { path: above, value: isIndex ? [value] : { [key]: value } });
  }
  return appended(text, parent, isIndex ? spelled(value) : `${JSON.stringify(key)}: ${spelled(value)}`);
}
