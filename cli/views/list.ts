import { causeOf, hasFailed } from '../../recording/failure.js';
import {
  errorText,
  lacksOwnCode,
  NO_OWN_CODE_ADVICE,
  packagesAdvice,
  placeText,
} from '../../recording/failure-words.js';
import type { Cause, Summary } from '../../recording/recording.js';
import { shorten } from '../../recording/render/primitive.js';
import type { Listed } from '../../recording/store/store.js';
import { dim, red, yellow } from '../terminal/colour.js';
import { type Column, tableLines } from '../terminal/table.js';
import { inertLine } from '../terminal/text.js';

const ERROR_LENGTH = 200;
const PACKAGES_NAMED = 5;

export function entryJson({ index, summary, notes }: Listed): object {
  const { id, method, startedAt, durationMs, pid, threadId, outcome, error, cut, environment, http } = summary;
  return {
    index,
    id,
    method,
    startedAt: new Date(startedAt).toISOString(),
    durationMs,
    pid,
    threadId,
    outcome,
    error,
    cause: causeOf(summary),
    traceId: summary.traceId,
    cut,
    environment,
    host: summary.host,
    app: summary.app,
    http,
    mismatch: summary.mismatch,
    name: notes?.name,
    tags: notes?.tags,
  };
}

export function formatTime(time: number): string {
  return new Date(time).toISOString().replace('T', ' ').slice(0, -1);
}

export function formatDuration(ms: number): string {
  return ms < 1000 ? `${ms.toFixed(1)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

/** A call that did not fail may still have met an error. */
const errorOf = (summary: Summary): Cause | undefined => causeOf(summary) ?? summary.error;

/** The message gives way to the place, where both do not fit in `width`. */
function formatCause(cause: Cause, width = Infinity): string {
  const place = cause.file === undefined ? '' : `  at ${placeText(cause)}`;
  const room = Math.max(ERROR_LENGTH / 5, Math.min(ERROR_LENGTH, width - place.length));
  return inertLine(shorten(errorText(cause), room) + place);
}

function formatOutcome({ outcome, cut, http, mismatch }: Summary): string {
  const status = http?.status === undefined ? undefined : `${Number(http.status)}`;
  return `${(outcome === 'returned' ? [status ?? outcome] : [status, outcome]).filter(Boolean).join(', ')}${cut ? ' (cut)' : ''}${mismatch ? ' (mismatch)' : ''}`;
}

const BEFORE_THE_CAUSE = { threw: ' ', returned: ', caught ', unfinished: ', after ' };

function formatOutcomeAndCause(summary: Summary): string {
  const cause = errorOf(summary);
  return cause
    ? formatOutcome(summary) + BEFORE_THE_CAUSE[summary.outcome] + formatCause(cause)
    : formatOutcome(summary);
}

/** A row has no room left for its cause in a terminal, so there the cause has a line of its own. */
function* withCauseLines(table: Generator<string>, entries: Listed[], width: number): Generator<string> {
  const margin = ' '.repeat(String(entries.at(-1)?.index).length + 2);
  yield table.next().value;
  for (const { summary } of entries) {
    yield table.next().value;
    const cause = errorOf(summary);
    if (cause) yield margin + red(formatCause(cause, width - margin.length));
  }
}

/** One line, where the code behind a failure was not recorded. */
export function adviceLines(entries: Listed[]): string[] {
  const packages = new Set<string>();
  let lacksCode = false;
  for (const { summary } of entries) {
    if (summary.cause?.package) packages.add(summary.cause.package);
    else lacksCode ||= lacksOwnCode(summary) && hasFailed(summary);
  }
  if (packages.size > 0) return [yellow(inertLine(packagesAdvice([...packages].slice(0, PACKAGES_NAMED))))];
  return lacksCode ? [yellow(NO_OWN_CODE_ADVICE)] : [];
}

export function listLines(entries: Listed[]): Iterable<string> {
  const width = process.stdout.columns || undefined;
  const varies = (key: 'app' | 'host' | 'pid' | 'threadId'): boolean =>
    entries.some(({ summary }) => summary[key] !== entries[0].summary[key]);
  const isTagged = entries.some(({ summary }) => summary.environment !== undefined);
  const columns: (Column<Listed> | false)[] = [
    { title: '#', text: ({ index }) => String(index), alignRight: true },
    { title: 'id', text: ({ summary }) => inertLine(summary.id), paint: () => dim },
    { title: 'started (UTC)', text: ({ summary }) => formatTime(summary.startedAt), isEven: true },
    { title: 'took', text: ({ summary }) => formatDuration(summary.durationMs), alignRight: true },
    varies('app') && { title: 'app', text: ({ summary }) => inertLine(summary.app ?? '') },
    varies('host') && { title: 'host', text: ({ summary }) => inertLine(summary.host ?? '') },
    varies('pid') && { title: 'pid', text: ({ summary }) => String(summary.pid), alignRight: true },
    varies('threadId') && { title: 'thread', text: ({ summary }) => String(summary.threadId), alignRight: true },
    isTagged && { title: 'environment', text: ({ summary }) => inertLine(summary.environment ?? '') },
    { title: 'method', text: ({ summary }) => inertLine(summary.method) },
    {
      title: 'outcome',
      text: ({ summary }) => (width ? formatOutcome : formatOutcomeAndCause)(summary),
      paint: ({ summary }) => (hasFailed(summary) ? red : summary.outcome === 'unfinished' ? yellow : undefined),
    },
  ];
  const table = tableLines(
    columns.filter((column) => column !== false),
    entries,
    width ?? Infinity,
  );
  return width ? withCauseLines(table, entries, width) : table;
}
