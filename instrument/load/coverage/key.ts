/**
 * What it takes to turn the coverage of rewritten code into that of the original. It travels in the attached source
 * map, which Node copies into the coverage file from whichever thread rewrote the file.
 */
export interface CoverageKey {
  /** Sorted by `at`. */
  words: Word[];
  length: number;
  /** Where the rewritten code has a closing parenthesis of ours. */
  closers: number[];
  /** Where the original has `static`, other than on a method. The rewriter adds a static block to every class. */
  statics: number[];
  /** Where the original was compiled, its own mappings and the line lengths that go with them. */
  compiled?: { mappings: string; lineLengths: number[] };
}

/**
 * A word of the original: where it is in the rewritten code, and its `start` and `end` in the original. `from` is
 * where the blanks before it begin, or -1 if the rewritten text only stands for the word and is no copy of it.
 * `nesting` is 1 where it opens a list of statements, and -1 where it ends one.
 */
export type Word = [at: number, start: number, end: number, from: number, nesting: number];

export const KEY_FIELD = 'x_seam_coverage';

const NESTING = new Map(Object.entries({ '{': 1, '}': -1, case: -1, default: -1 }));

function lineStarts(code: string): number[] {
  return [0, ...Array.from(code.matchAll(/\r\n|[\n\r\u2028\u2029]/g), ({ index, 0: text }) => index + text.length)];
}

export function coverageKey(
  original: string,
  rewritten: string,
  segments: number[][][],
  mappings?: string,
): CoverageKey {
  const [originalStarts, rewrittenStarts] = [lineStarts(original), lineStarts(rewritten)];
  const word = /[\w$]+|.|$/sy;
  const words = segments.flatMap((line, index) =>
    line.map(([column, , originalLine, originalColumn]): Word => {
      const at = rewrittenStarts[index] + column;
      const start = originalStarts[originalLine] + originalColumn;
      word.lastIndex = start;
      const text = word.exec(original)?.[0] ?? '';
      let from = start;
      while (from > 0 && /\s/.test(original[from - 1])) from--;
      const isCopy = /\S/.test(text) && rewritten.startsWith(text, at);
      return [at, start, start + text.length, isCopy ? from : -1, isCopy ? (NESTING.get(text) ?? 0) : 0];
    }),
  );
  // Node counts a carriage return as part of its line.
  const lineLengths = original.split(/[\n\u2028\u2029]/).map((line) => line.length);
  const statics = Array.from(original.matchAll(/\bstatic\b(?![\s\w$#*]*\()/g), ({ index }) => index);
  const copies = new Set(words.flatMap(([at, , , from]) => (from < 0 ? [] : at)));
  return {
    words,
    closers: Array.from(rewritten.matchAll(/\)/g), ({ index }) => index).filter((at) => !copies.has(at)),
    length: original.length,
    statics,
    ...(mappings !== undefined && { compiled: { mappings, lineLengths } }),
  };
}
