import { structuredPatch } from 'diff';
import { dim, green, red } from '../terminal/colour.js';
import { inert } from '../terminal/text.js';

const CONTEXT_LINES = 3;
/** The time that a diff takes grows with the square of this. Past it, the values are shown one after the other. */
const MAX_EDITS = 2000;
const LINES_SHOWN = 200;

function marked(mark: string, text: string | undefined): string[] {
  return text === undefined ? [] : text.split('\n').map((line) => mark + line);
}

function capped(lines: string[]): string[] {
  return lines.length > LINES_SHOWN
    ? [...lines.slice(0, LINES_SHOWN), `… ${lines.length - LINES_SHOWN} more lines`]
    : lines;
}

function changedLines(recorded: string | undefined, actual: string | undefined): string[] {
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_EDITS };
  const comparable = recorded !== undefined && actual !== undefined;
  const hunks = comparable
    ? structuredPatch('', '', `${recorded}\n`, `${actual}\n`, '', '', options)?.hunks
    : undefined;
  if (!hunks?.length) return [...capped(marked('-', recorded)), ...capped(marked('+', actual))];
  return capped(hunks.flatMap(({ oldStart, lines }) => (oldStart > 1 ? ['…', ...lines] : lines)));
}

export function diffLines(recorded: string | undefined, actual: string | undefined): string[] {
  if (recorded === undefined && actual === undefined) return [];
  const legend = [recorded !== undefined && red('- recorded'), actual !== undefined && green('+ actual')];
  const lines = changedLines(recorded && inert(recorded), actual && inert(actual)).map((line) => {
    if (line.startsWith('…')) return dim(`  ${line}`);
    const spaced = `${line[0]} ${line.slice(1)}`;
    return line[0] === '-' ? red(spaced) : line[0] === '+' ? green(spaced) : spaced;
  });
  return [legend.filter(Boolean).join('  '), ...lines];
}
