import type { Summary } from '../../recording/recording.js';
import { shorten } from '../../recording/render/primitive.js';
import type { Listed } from '../../recording/store/store.js';
import { dim, red, yellow } from '../terminal/colour.js';
import { type Column, tableLines } from '../terminal/table.js';
import { inertLine } from '../terminal/text.js';

const OUTCOME_LENGTH = 200;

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

export function formatError({ name, message }: NonNullable<Summary['error']>): string {
  return [name, message].filter(Boolean).join(': ');
}

function formatOutcome({ outcome, error, cut, http, mismatch }: Summary): string {
  const status = http?.status === undefined ? undefined : `${Number(http.status)}`;
  const text = `${(outcome === 'returned' ? [status ?? outcome] : [status, outcome]).filter(Boolean).join(', ')}${cut ? ' (cut)' : ''}${mismatch ? ' (mismatch)' : ''}`;
  if (!error) return text;
  return inertLine(shorten(`${text}${outcome === 'threw' ? '' : ', caught'} ${formatError(error)}`, OUTCOME_LENGTH));
}

const paints = { returned: undefined, threw: red, unfinished: yellow };

export function listLines(entries: Listed[]): Iterable<string> {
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
      text: ({ summary }) => formatOutcome(summary),
      paint: ({ summary }) => paints[summary.outcome],
    },
  ];
  return tableLines(
    columns.filter((column) => column !== false),
    entries,
    process.stdout.columns || Infinity,
  );
}
