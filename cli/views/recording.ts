import { hasFailed } from '../../recording/failure.js';
import { errorText, includeAdvice, placeText, withoutFramework } from '../../recording/failure-words.js';
import type { CallNode, Explained, Named, OutsideCall, Overview } from '../../recording/overview.js';
import type { Listed } from '../../recording/store/store.js';
import { bold, dim, red, yellow } from '../terminal/colour.js';
import { indent, inert, inertLine } from '../terminal/text.js';
import { formatDuration, formatTime } from './list.js';
import { frameLines, sourceLines } from './place.js';

const ROWS_SHOWN = 300;
const DEPTH_INDENTED = 30;

function section(title: string, rows: string[]): string[] {
  if (rows.length === 0) return [];
  const rest = rows.length > ROWS_SHOWN ? [dim(`… ${rows.length - ROWS_SHOWN} more, which --json gives`)] : [];
  return ['', bold(title), ...[...rows.slice(0, ROWS_SHOWN), ...rest].map((row) => indent(row, 2))];
}

function namedRow({ name, value }: Named): string {
  return `${inertLine(name)} = ${inert(value)}`;
}

/** A function that is called many times in a row, and calls nothing, takes one row. */
function callTreeRows(nodes: CallNode[]): string[] {
  const isSame = (a: CallNode, b?: CallNode): boolean =>
    a.depth === b?.depth && a.name === b.name && a.file === b.file && a.line === b.line;
  const rows: string[] = [];
  for (let i = 0, times = 1; i < nodes.length; i += times) {
    const { name, file, line, depth } = nodes[i];
    for (times = 1; isSame(nodes[i], nodes[i + times]) && (nodes[i + times + 1]?.depth ?? 0) <= depth; ) times++;
    const margin = '  '.repeat(Math.min(depth, DEPTH_INDENTED) - 1) + (depth > DEPTH_INDENTED ? `(${depth}) ` : '');
    rows.push(`${margin}${inertLine(name)}${times > 1 ? ` ×${times}` : ''}  ${dim(inertLine(`${file}:${line}`))}`);
  }
  return rows;
}

function outsideCallRow({ text, at, file, line }: OutsideCall): string {
  const time = (at === undefined ? '' : formatDuration(at)).padStart(9);
  return `${dim(time)}  ${inertLine(text)}${file === undefined ? '' : `  ${dim(inertLine(`${file}:${line}`))}`}`;
}

/** The cause, its stack, and the text of its line. */
type Failure = Pick<Explained, 'cause' | 'frames'> & { causeLine?: string };

function causeRows({ summary }: Listed, { cause, frames: all, causeLine }: Failure): string[] {
  if (!hasFailed(summary)) return [];
  const advice = includeAdvice(summary, cause);
  const last = advice ? [yellow(inertLine(advice))] : [];
  if (!cause) {
    const how =
      summary.http?.status === undefined ? 'The call failed' : `The request answered ${Number(summary.http.status)}`;
    return [red(`${how}, and the recording holds no error behind that.`), ...last];
  }
  const place = placeText(cause);
  const frames = withoutFramework(all);
  const isAllSaid = frames.length === 1 && placeText(frames[0]) === place;
  return [
    red(inert(errorText(cause))),
    ...(place ? [inertLine(`at ${place}`), ...sourceLines(cause.line, causeLine)] : []),
    ...(frames.length === 0 || isAllSaid ? [] : ['Stack:', ...frameLines(frames).map((line) => `  ${line}`)]),
    ...last,
  ];
}

function outcomeRows({ summary: { outcome, error, cut, http, mismatch } }: Listed, { result }: Overview): string[] {
  const value = result ?? (error ? errorText(error) : '');
  const rows = {
    returned: http ? [] : [`returned ${inert(value)}`],
    threw: [red(`threw ${inert(value)}`)],
    unfinished: [yellow('unfinished: the call was still under way when the recording ended')],
  }[outcome];
  if (error && outcome !== 'threw') rows.push(`It caught ${inert(errorText(error))}`);
  if (mismatch) rows.push(red(`A mismatch of its seam: ${inert(String(mismatch))}`));
  return cut ? [...rows, yellow(`The recording was cut: ${inert(cut)}`)] : rows;
}

export function recordingLines(entry: Listed, overview: Overview, failure: Failure): string[] {
  const { id, method, startedAt, durationMs, pid, threadId, environment, traceId } = entry.summary;
  const orNone = (rows: string[]): string[] => (rows.length > 0 ? rows : [dim('none')]);
  return [
    `${bold(`#${entry.index} ${inertLine(method)}`)}  ${dim(inertLine(id))}`,
    `Started ${formatTime(startedAt)} UTC, took ${formatDuration(durationMs)}`,
    inertLine(`Process ${pid}, thread ${threadId}, Node ${overview.node}, ${overview.timeZone}, ${overview.locale}`),
    ...(environment === undefined ? [] : [inertLine(`Environment ${environment}`)]),
    ...(traceId === undefined ? [] : [inertLine(`Trace ${traceId}`)]),
    ...section('Cause', causeRows(entry, failure)),
    ...section('Request', overview.request?.map(inert) ?? []),
    ...section(
      'Arguments',
      overview.request ? [] : orNone(overview.arguments.map((value, i) => `${i + 1}: ${inert(value)}`)),
    ),
    ...section('this', overview.this === undefined ? [] : [inert(overview.this)]),
    ...section('Variables read', overview.variables.map(namedRow)),
    ...section('Call tree', callTreeRows(overview.callTree)),
    ...section('Outside calls', orNone(overview.outsideCalls.map(outsideCallRow))),
    ...section('Left changed', overview.changed.map(namedRow)),
    ...section('Response', overview.request ? orNone(overview.response?.map(inert) ?? []) : []),
    ...section('Outcome', outcomeRows(entry, overview)),
  ];
}
