import { causeOf } from '../../recording/failure.js';
import { errorText } from '../../recording/failure-words.js';
import { frameText } from '../../recording/stack.js';
import type { Listed } from '../../recording/store/store.js';
import { framesOf, outcomeText, reportOf } from '../../replay/report.js';
import type { ReplayResult } from '../../replay/result.js';
import { bold, dim, green, red, yellow } from '../terminal/colour.js';
import { count, indent, inert, inertLine } from '../terminal/text.js';
import { inOneLine, reportLines } from './report.js';

export { changedFilesLine } from './report.js';

/** How many replays ended in each way. */
export type Tally = Record<ReplayResult['status'], number>;

/** A stack that this run made has true columns. A recorded one has not, and has another machine's paths. */
function stackOf(result: ReplayResult): string | undefined {
  const { error } = result;
  if (!error?.stack || !/^\s+at (.*\()?(\/|file:|[A-Z]:)/im.test(error.stack)) return error?.stack;
  return [errorText(error), ...framesOf(result).map(frameText)].join('\n');
}

export function resultJson({ index, summary }: Listed, result: ReplayResult): object {
  const { status, causeNow, assumed, response, answersFile, outcome, value, differences, changedFiles, notes } = result;
  const error = result.error && { name: result.error.name, message: result.error.message };
  return {
    index,
    id: summary.id,
    method: summary.method,
    status,
    failure: result.failure,
    cause: result.cause ?? causeOf(summary),
    causeNow,
    assumed,
    outcome,
    response,
    value,
    error,
    stack: stackOf(result),
    differences,
    answersFile,
    changedFiles,
    notes,
  };
}

function headline({ index, summary }: Listed, result: ReplayResult): string {
  const { status } = result;
  const paint = status === 'incomplete' ? yellow : status === 'same' || result.failure === 'gone' ? green : red;
  return `${bold(`#${index} ${inertLine(summary.method)}`)}  ${paint(status)}`;
}

/** A result that `isAccepted` by this very run has no next step. */
export function resultLines(entry: Listed, result: ReplayResult, isAccepted = false): string[] {
  const report = reportOf(entry, result);
  return [headline(entry, result), ...reportLines(isAccepted ? { ...report, next: [] } : report, result)];
}

/** Among many results, one that is the same takes one line, and its notes. */
export function briefResultLines(entry: Listed, result: ReplayResult, isAccepted = false): string[] {
  if (result.status !== 'same') return [...resultLines(entry, result, isAccepted), ''];
  const told = reportOf(entry, result).verdict?.text ?? outcomeText(entry.summary, result);
  const notes = result.notes.map((note) => indent(yellow(inert(note)), 2));
  return [`${headline(entry, result)}  ${dim(inOneLine(told, 100))}`, ...notes];
}

export function tallyLine(tally: Tally): string {
  const parts = Object.entries(tally).filter(([, amount]) => amount > 0);
  const total = parts.reduce((sum, [, amount]) => sum + amount, 0);
  return bold(`${count(total, 'recording')}: ${parts.map(([status, amount]) => `${amount} ${status}`).join(', ')}`);
}
