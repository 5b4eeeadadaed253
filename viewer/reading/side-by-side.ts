import { diffArrays } from 'diff';
import { shorten } from '../../recording/render/primitive.js';
import { aroundDifference, sharedStart } from '../../replay/first-difference.js';
import type { DiffRow, Side } from '../api/recording.js';

/** The time that a diff takes grows with the square of this. Past it, the lines are paired as they come. */
const MOST_EDITS = 1000;
const MOST_WORD_EDITS = 60;
const MOST_LINES = 5000;
const LINE_LENGTH = 400;
const CONTEXT_LINES = 3;

/** Of a text that is too long to compare whole, the lines `from` near its first difference. */
function comparedPart(lines: string[], from: number): string[] {
  const after = lines.length - from - MOST_LINES;
  return [
    ...(from > 0 ? [`… ${from} equal lines`] : []),
    ...lines.slice(from, from + MOST_LINES),
    ...(after > 0 ? [`… ${after} more lines, which are not compared`] : []),
  ];
}

function linesOf(...texts: (string | undefined)[]): string[][] {
  const [left, right] = texts.map((text) => (text ? text.split('\n') : []));
  const isLong = Math.max(left.length, right.length) > MOST_LINES;
  const from = isLong ? Math.max(0, sharedStart(left, right) - CONTEXT_LINES) : 0;
  return [comparedPart(left, from), comparedPart(right, from)];
}

/** A number is one word, with its point. */
const wordsOf = (line: string): string[] => line.match(/\d[\w.]*|[\p{L}\w]+|\s+|./gsu) ?? [];

function paired(...lines: (string | undefined)[]): DiffRow {
  const [left, right] = lines.map((line, i) => line && aroundDifference(line, lines[1 - i] ?? '', LINE_LENGTH)[0]);
  const words = left && right && diffArrays(wordsOf(left), wordsOf(right), { maxEditLength: MOST_WORD_EDITS });
  if (!words) return { left: left === undefined ? left : [left], right: right === undefined ? right : [right] };
  const side = (without: 'added' | 'removed'): Side => {
    const parts = [''];
    for (const word of words.filter((each) => !each[without])) {
      if ((word.added || word.removed) === (parts.length % 2 === 0)) parts[parts.length - 1] += word.value.join('');
      else parts.push(word.value.join(''));
    }
    return parts;
  };
  return { left: side('added'), right: side('removed') };
}

export function sideBySide(leftText: string | undefined, rightText: string | undefined): DiffRow[] {
  const [left, right] = linesOf(leftText, rightText);
  const rows: DiffRow[] = [];
  let removed: string[] = [];
  let added: string[] = [];
  const flush = (): void => {
    for (let i = 0; i < Math.max(removed.length, added.length); i++) rows.push(paired(removed[i], added[i]));
    [removed, added] = [[], []];
  };
  const changes = diffArrays(left, right, { maxEditLength: MOST_EDITS });
  if (!changes) [removed, added] = [left, right];
  for (const change of changes ?? []) {
    if (change.removed) removed.push(...change.value);
    else if (change.added) added.push(...change.value);
    else {
      flush();
      rows.push(...change.value.map((line) => ({ same: shorten(line, LINE_LENGTH) })));
    }
  }
  flush();
  return rows;
}
