import { shorten } from '../../recording/render/primitive.js';
import type { Listed } from '../../recording/store/store.js';
import type { Difference, ReplayResult } from '../../replay/result.js';
import { bold, dim, green, red, yellow } from '../terminal/colour.js';
import { count, indent, inert, inertLine } from '../terminal/text.js';
import { diffLines } from './diff.js';
import { formatError } from './list.js';

const LINE_LENGTH = 160;

/** How many replays ended in each way. */
export type Tally = Record<ReplayResult['status'], number>;

export function resultJson({ index, summary: { id, method } }: Listed, result: ReplayResult): object {
  const { status, outcome, value, differences, changedFiles, notes } = result;
  const error = result.error && { name: result.error.name, message: result.error.message };
  return {
    index,
    id,
    method,
    status,
    outcome,
    value,
    error,
    stack: result.error?.stack,
    differences,
    changedFiles,
    notes,
  };
}

function goodNews({ summary }: Listed, { status, outcome, differences }: ReplayResult): string | undefined {
  if (status === 'same') return undefined;
  const failure = summary.error ? inertLine(shorten(formatError(summary.error), LINE_LENGTH)) : undefined;
  if (differences.some(({ kind }) => kind === 'progress')) {
    return `Progress: the call gets past the recorded failure${failure ? ` (${failure})` : ''}.`;
  }
  if (summary.outcome === 'threw' && outcome === 'returned')
    return `The call no longer throws ${failure ?? 'an error'}`;
  return undefined;
}

function outcomeText({ outcome, shown, value, error }: ReplayResult): string {
  if (outcome === 'unfinished') return 'did not finish';
  if (outcome === 'threw') return `threw ${error ? formatError(error) : shown}`;
  return `returned ${shown ?? JSON.stringify(value)}`;
}

function stackLines({ error }: ReplayResult): string[] {
  const frames = (error?.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line));
  return frames.map((line) => dim(`  ${inertLine(line.trim())}`));
}

function differenceLines({ kind, message, where, recorded, actual, before }: Difference, welcome: boolean): string[] {
  const paint = kind === 'progress' || (welcome && kind === 'outcome') ? green : kind === 'unrecorded' ? yellow : red;
  const details = [
    ...(where ? [inertLine(`at ${where.file}:${where.line}`)] : []),
    ...(where?.text.trim()
      ? [`${dim(`  ${where.line} |`)} ${inertLine(shorten(where.text.trim(), LINE_LENGTH))}`]
      : []),
    ...diffLines(recorded, actual),
    ...(before.length > 0 ? ['Before it:', ...before.map((event) => dim(`  ${inertLine(event)}`))] : []),
  ];
  return ['', paint(inert(message)), ...details.map((line) => `  ${line}`)];
}

function headline(entry: Listed, result: ReplayResult): string {
  const paint =
    result.status === 'same' || goodNews(entry, result) ? green : result.status === 'different' ? red : yellow;
  return `${bold(`#${entry.index} ${inertLine(entry.summary.method)}`)}  ${paint(result.status)}`;
}

export function resultLines(entry: Listed, result: ReplayResult): string[] {
  const { changedFiles, notes, differences } = result;
  const news = goodNews(entry, result);
  const lines = [
    ...(news ? [green(news)] : []),
    inert(outcomeText(result)),
    ...stackLines(result),
    ...(changedFiles.length > 0 ? [changedFilesLine(changedFiles)] : []),
    ...notes.map((note) => yellow(inert(note))),
    ...differences.flatMap((difference) => differenceLines(difference, news !== undefined)),
  ];
  return [headline(entry, result), ...lines.map((line) => indent(line, 2))];
}

/** Among many results, one that is the same takes one line, and its notes. */
export function briefResultLines(entry: Listed, result: ReplayResult): string[] {
  if (result.status !== 'same') return [...resultLines(entry, result), ''];
  const outcome = shorten(outcomeText(result), 1000).replace(/\n\s*/g, ' ');
  const notes = result.notes.map((note) => indent(yellow(inert(note)), 2));
  return [`${headline(entry, result)}  ${dim(inertLine(shorten(outcome, 80)))}`, ...notes];
}

export function changedFilesLine(files: string[]): string {
  return yellow(`The source has changed since the recording: ${inertLine(files.join(', '))}`);
}

export function tallyLine(tally: Tally): string {
  const parts = Object.entries(tally).filter(([, amount]) => amount > 0);
  const total = parts.reduce((sum, [, amount]) => sum + amount, 0);
  return bold(`${count(total, 'recording')}: ${parts.map(([status, amount]) => `${amount} ${status}`).join(', ')}`);
}
