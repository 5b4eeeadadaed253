import type { Summary } from '../../recording/recording.js';
import { shorten } from '../../recording/render/primitive.js';
import type { Listed } from '../../recording/store/store.js';
import type { Row } from '../api/list.js';

const MESSAGE_LENGTH = 2000;
const LIKENESS_LENGTH = 300;
/** Ids, amounts, addresses and quoted values. The property that V8 says it was reading is none of these. */
const PARTICULARS = /(?<!(?:reading|setting) )(?<!\w)(['"`]).*?\1(?!\w)|[\w.+-]*[\d@][\w.@:+-]*/g;

export function hasFailed({ outcome, error, mismatch, http }: Summary): boolean {
  return outcome === 'threw' || error !== undefined || mismatch !== undefined || (http?.status ?? 0) >= 500;
}

/** What was called: a method, or a route in which each id is `:id`. */
export function subjectOf({ method, http }: Summary): string {
  return http ? method.replace(/\/(?:\d+|(?=[^/]*\d)[\w-]{8,})(?=\/|$)/g, '/:id') : method;
}

const groupKeys = new WeakMap<Summary, string>();

/** Like failures have the same key: they differ only in the particulars of their messages. */
export function groupKeyOf(summary: Summary): string | undefined {
  if (!hasFailed(summary)) return undefined;
  let key = groupKeys.get(summary);
  if (key === undefined) {
    const { app, outcome, error, mismatch, http } = summary;
    const message = `${error?.message ?? mismatch ?? ''}`.slice(0, LIKENESS_LENGTH).replace(PARTICULARS, '_');
    key = [app, subjectOf(summary), outcome, http?.status, error?.name, message].join('\n');
    groupKeys.set(summary, key);
  }
  return key;
}

export function rowOf({ index, summary, notes }: Listed): Row {
  const error = summary.error && { ...summary.error, message: shorten(summary.error.message, MESSAGE_LENGTH) };
  const tags = notes?.tags ?? [];
  return { index, summary: { ...summary, error }, hasFailed: hasFailed(summary), name: notes?.name, tags };
}
