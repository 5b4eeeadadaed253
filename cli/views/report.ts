// The lines of a replay's report, below its headline.
import { placeText } from '../../recording/failure-words.js';
import { shorten } from '../../recording/render/primitive.js';
import type { Report } from '../../replay/report.js';
import type { Assumption, Difference, ReplayResult } from '../../replay/result.js';
import { bold, dim, green, red, yellow } from '../terminal/colour.js';
import { indent, inert, inertLine } from '../terminal/text.js';
import { diffLines } from './diff.js';
import { frameLines, sourceLines } from './place.js';

const LINE_LENGTH = 160;
const OUTCOME_ABOVE_A_DIFF = 100;
const OUTCOME_LINES_OF_A_FIX = 20;
const EFFECTS_SHOWN = 5;

const PAINTS = { good: green, bad: red, warn: yellow };

const indented = (lines: string[]): string[] => lines.map((line) => indent(line, 2));
const rest = (amount: number): string[] => (amount > 0 ? [dim(`… ${amount} more, which --json gives`)] : []);

function withPlace(text: string, where: Assumption['where']): string {
  return `${inertLine(shorten(text, LINE_LENGTH))}${where ? `  ${dim(inertLine(`${placeText(where)}`))}` : ''}`;
}

export function inOneLine(text: string, length: number): string {
  return inertLine(shorten(shorten(text, 10 * length).replace(/\n\s*/g, ' '), length));
}

export function changedFilesLine(files: string[], paint = yellow): string {
  return paint(`The source has changed since the recording: ${inertLine(files.join(', '))}`);
}

function verdictLines({ verdict, frames }: Report): string[] {
  if (!verdict) return [];
  const recorded = verdict.recorded === undefined ? [] : [inert(verdict.recorded)];
  return [PAINTS[verdict.tone](inert(verdict.text)), ...indented(frameLines(frames)), ...recorded];
}

function assumedLines({ assumed, assumedLeftOut }: Report): string[] {
  if (assumed.length === 0) return [];
  const width = Math.max(...assumed.map(({ kind }) => kind.length));
  const rows = assumed.map(
    ({ kind, text, where, times }) =>
      `${dim(kind.padEnd(width))}  ${withPlace(text, where)}${times > 1 ? ` ×${times}` : ''}`,
  );
  return ['Assumed, as the recording has no answer:', ...indented([...rows, ...rest(assumedLeftOut)])];
}

/** Only a replay that is the same has its outcome whole. Above a diff, it would hide what differs. */
function outcomeLines({ outcome, verdict, frames, differences }: Report, { status }: ReplayResult): string[] {
  if (outcome === undefined) return [];
  const stack = verdict ? [] : indented(frameLines(frames));
  if (status === 'same') return [inert(outcome), ...stack];
  if (differences.length > 0) return [inOneLine(outcome, OUTCOME_ABOVE_A_DIFF), ...stack];
  const lines = inert(outcome).split('\n');
  const shown = lines.slice(0, OUTCOME_LINES_OF_A_FIX).map((line) => shorten(line, LINE_LENGTH));
  return [...shown, ...rest(lines.length - shown.length), ...stack];
}

function differenceLines({ kind, message, where, recorded, actual, before }: Difference): string[] {
  const details = [
    ...(where ? [inertLine(`at ${placeText(where)}`), ...sourceLines(where.line, where.text)] : []),
    ...diffLines(recorded, actual),
    ...(before.length > 0 ? ['Before it:', ...before.map((event) => dim(`  ${inertLine(event)}`))] : []),
  ];
  return ['', (kind === 'unrecorded' ? yellow : red)(inert(message)), ...details.map((line) => `  ${line}`)];
}

function effectLines({ effects }: Report): string[] {
  if (effects.length === 0) return [];
  const rows = effects.slice(0, EFFECTS_SHOWN).map(({ message, where }) => withPlace(message, where));
  return ['What else the fix changes:', ...indented([...rows, ...rest(effects.length - rows.length)])];
}

function answersLines({ answers }: Report): string[] {
  if (!answers) return [];
  const { file, text, command } = answers;
  return [
    '',
    `To go on, save this as ${bold(file)}, and fill in what the call would give:`,
    '',
    indent(inert(text).trimEnd(), 2),
    '',
    `Then run: ${command}`,
  ];
}

export function reportLines(report: Report, result: ReplayResult): string[] {
  const { changedFiles, notes } = result;
  const { verdict, advice, differences, next } = report;
  return indented([
    ...verdictLines(report),
    ...assumedLines(report),
    ...outcomeLines(report, result),
    ...effectLines(report),
    ...(changedFiles.length > 0 ? [changedFilesLine(changedFiles, verdict?.tone === 'good' ? dim : yellow)] : []),
    ...[...notes, ...(advice ? [advice] : [])].map((note) => yellow(inert(note))),
    ...differences.flatMap(differenceLines),
    ...answersLines(report),
    ...(next.length > 0 ? ['', ...next] : []),
  ]);
}
