import { structuredPatch } from 'diff';
import { shorten } from '../../recording/render/primitive.js';
import { aroundDifference, sharedStart } from '../../replay/first-difference.js';
import { dim, green, red } from '../terminal/colour.js';
import { inert } from '../terminal/text.js';

const CONTEXT_LINES = 3;
/** The time that a diff takes grows with the square of this. Past it, the values are shown one after the other. */
const MAX_EDITS = 2000;
const LINES_SHOWN = 200;
/** Of the lines that one change removes, and of those that it adds. */
const RUN_SHOWN = 30;
const LINE_LENGTH = 160;

const marked = (mark: string, lines: string[]): string[] => lines.map((line) => mark + line);

function capped(lines: string[], most: number): string[] {
  return lines.length > most ? [...lines.slice(0, most), `… ${lines.length - most} more lines`] : lines;
}

/** Each removed line is cut alike with the line that takes its place. */
function changeLines(removed: string[], added: string[]): string[] {
  const side = (mark: string, own: string[], other: string[]): string[] => {
    const cut = own.map((line, i) => aroundDifference(line, other[i] ?? '', LINE_LENGTH)[0]);
    return capped(marked(mark, cut), RUN_SHOWN);
  };
  return [...side('-', removed, added), ...side('+', added, removed)];
}

function hunkLines(lines: string[]): string[] {
  const shown: string[] = [];
  let [removed, added]: string[][] = [[], []];
  for (const line of lines) {
    if (line[0] === '-') removed.push(line.slice(1));
    else if (line[0] === '+') added.push(line.slice(1));
    else {
      shown.push(...changeLines(removed, added), shorten(line, LINE_LENGTH));
      [removed, added] = [[], []];
    }
  }
  return [...shown, ...changeLines(removed, added)];
}

function changedLines(recorded: string | undefined, actual: string | undefined): string[] {
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_EDITS };
  const comparable = recorded !== undefined && actual !== undefined;
  const hunks = comparable
    ? structuredPatch('', '', `${recorded}\n`, `${actual}\n`, '', '', options)?.hunks
    : undefined;
  if (hunks?.length)
    return hunks.flatMap(({ oldStart, lines }) => [...(oldStart > 1 ? ['…'] : []), ...hunkLines(lines)]);
  const [removed, added] = [recorded?.split('\n') ?? [], actual?.split('\n') ?? []];
  const alike = recorded === actual ? 0 : sharedStart(removed, added);
  return [...(alike > 0 ? ['…'] : []), ...changeLines(removed.slice(alike), added.slice(alike))];
}

export function diffLines(recorded: string | undefined, actual: string | undefined): string[] {
  if (recorded === undefined && actual === undefined) return [];
  const legend = [recorded !== undefined && red('- recorded'), actual !== undefined && green('+ actual')];
  const lines = capped(changedLines(recorded && inert(recorded), actual && inert(actual)), LINES_SHOWN).map((line) => {
    if (line.startsWith('…')) return dim(`  ${line}`);
    const spaced = `${line[0]} ${line.slice(1)}`;
    return line[0] === '-' ? red(spaced) : line[0] === '+' ? green(spaced) : spaced;
  });
  return [legend.filter(Boolean).join('  '), ...lines];
}
