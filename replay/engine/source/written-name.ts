import type { Binding } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { originalTexts } from './files.js';

const WORD = /[\p{ID_Start}$_][\p{ID_Continue}$]*/uy;
const linesOf = new WeakMap<Outline, Map<string, string[]>>();
const known = new WeakMap<Binding, string | undefined>();

function find(binding: Binding, outline: Outline): string | undefined {
  const id = [...outline.declared].find(([, declared]) => declared === binding)?.[0];
  if (!outline.trace || !id) return binding.name;
  const { line, column } = outline.lines.placeOf(id.start);
  const origin = outline.trace(line, column);
  if (!origin) return undefined;
  if (!linesOf.has(outline)) {
    const texts = [...originalTexts(outline.source)];
    linesOf.set(outline, new Map(texts.map(([file, text]) => [file, text.split(/\r\n?|\n/)])));
  }
  const text = linesOf.get(outline)?.get(origin.file)?.[origin.line - 1];
  if (text === undefined) return binding.name;
  WORD.lastIndex = origin.column;
  const word = WORD.exec(text)?.[0];
  // A compiler adds a number to a name that is taken.
  if (word && binding.name.startsWith(word) && /^_?\d*$/.test(binding.name.slice(word.length))) return word;
  return text.split(/[^\p{ID_Continue}$]/u).includes(binding.name) ? binding.name : undefined;
}

/** A variable's name in the user's source. One that a compiler made up has none. */
export function writtenName(binding: Binding, outline: Outline): string | undefined {
  if (!known.has(binding)) known.set(binding, find(binding, outline));
  return known.get(binding);
}
