import type { Profiler } from 'node:inspector';
import type { CoverageKey, Word } from './key.js';

type FunctionCoverage = Profiler.FunctionCoverage;
type Range = Profiler.CoverageRange;

/** The index of the first word at or after an offset of the rewritten code. */
function wordAt(words: Word[], offset: number): number {
  let low = 0;
  let high = words.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (words[middle][0] < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

const endOf = ([at, start, end]: Word): number => at + end - start;

/**
 * V8 ends the unreached code after `if (a) return;` at the next branch, and gives what follows that its function's
 * count. Each `(!frame ? plain : observed)` of ours is such a branch. This tells a range that one has cut short.
 */
function isCutShort({ startOffset, endOffset, count }: Range, words: Word[], closers: Set<number>): boolean {
  const [first, last] = [wordAt(words, startOffset), wordAt(words, endOffset) - 1];
  if (count > 0 || first === 0 || last < first || !closers.has(endOffset)) return false;
  const starts = words.slice(first, last + 1).flatMap(([, start, , from]) => (from < 0 ? [] : [start]));
  const hasBothCopies = new Set(starts).size < starts.length;
  return hasBothCopies && endOf(words[first - 1]) === startOffset;
}

/** The index of the word that ends the statements among which word `index` is. */
function statementsEnd(words: Word[], index: number, limit: number): number {
  let depth = 0;
  for (let at = index; at < limit; at++) {
    const [, start, end, , nesting] = words[at];
    // A `case` ends the statements only if it is not in a `switch` among them.
    if (depth === 0 && nesting < 0) return at;
    if (end - start === 1) depth += nesting;
  }
  return limit;
}

/** For each word, how often it ran and which function it is directly in. V8's ranges nest, outermost first. */
function paint(functions: FunctionCoverage[], key: CoverageKey): { counts: number[]; owners: FunctionCoverage[] } {
  const { words } = key;
  const closers = new Set(key.closers);
  const counts = new Array<number>(words.length).fill(0);
  const owners = new Array<FunctionCoverage>(words.length);
  const size = ({ ranges: [whole] }: FunctionCoverage): number => whole.endOffset - whole.startOffset;
  for (const fn of functions.toSorted((a, b) => size(b) - size(a))) {
    for (const [index, { startOffset, endOffset, count }] of fn.ranges.entries()) {
      const [first, last] = [wordAt(words, startOffset), wordAt(words, endOffset)];
      counts.fill(count, first, last);
      if (index === 0) owners.fill(fn, first, last);
      else if (isCutShort(fn.ranges[index], words, closers)) {
        counts.fill(0, last, statementsEnd(words, last, wordAt(words, fn.ranges[0].endOffset)));
      }
    }
  }
  return { counts, owners };
}

/** The runs of words whose count is not their function's. */
function blocks(counted: Map<Word, number>, whole: Range): Range[] {
  const ranges: Range[] = [];
  let open: Range | undefined;
  for (const [[, , end, from], count] of [...counted].sort(([a], [b]) => a[1] - b[1])) {
    if (open?.count === count) open.endOffset = end;
    else if (count === whole.count) open = undefined;
    else {
      open = { startOffset: Math.max(from, whole.startOffset), endOffset: end, count };
      ranges.push(open);
    }
  }
  return ranges;
}

/**
 * The coverage that V8 would have reported for the original code. Rewritten code has two copies of most expressions,
 * of which one runs, so a source map alone would report each as never run. Here a word ran if a copy of it did.
 */
export function originalRanges(functions: FunctionCoverage[], key: CoverageKey): FunctionCoverage[] {
  const { words, length, statics } = key;
  const { counts, owners } = paint(functions, key);
  return functions.flatMap((fn, position) => {
    const [{ startOffset, endOffset, count }] = fn.ranges;
    const isFile = position === 0 && startOffset === 0 && fn.functionName === '';
    const whole: Range = { startOffset: isFile ? 0 : length, endOffset: isFile ? length : 0, count };
    const firstCopies = new Map<number, Word>();
    const counted = new Map<Word, number>();
    let hasCopy = isFile;
    for (let index = wordAt(words, startOffset); index < words.length && words[index][0] < endOffset; index++) {
      const [, start, end, from] = words[index];
      whole.startOffset = Math.min(whole.startOffset, start);
      whole.endOffset = Math.max(whole.endOffset, end);
      hasCopy ||= from >= 0;
      if (from < 0 || owners[index] !== fn) continue;
      const word = firstCopies.get(start) ?? words[index];
      firstCopies.set(start, word);
      counted.set(word, Math.max(counted.get(word) ?? 0, counts[index]));
    }
    const hasStatic = statics.some((offset) => offset >= whole.startOffset && offset < whole.endOffset);
    if (fn.functionName === '<static_initializer>' && !hasStatic) return [];
    // A function with no word of the original is one that the rewriter added.
    return hasCopy ? [{ ...fn, ranges: [whole, ...blocks(counted, whole)] }] : [];
  });
}
