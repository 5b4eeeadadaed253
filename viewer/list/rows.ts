import { causeOf, hasFailed } from '../../recording/failure.js';
import { placeText } from '../../recording/failure-words.js';
import type { Cause, Summary } from '../../recording/recording.js';
import { shorten } from '../../recording/render/primitive.js';
import type { Listed } from '../../recording/store/store.js';
import type { Row } from '../api/list.js';

const MESSAGE_LENGTH = 2000;
const LIKENESS_LENGTH = 300;
/** Ids, amounts, addresses and quoted values. The property that V8 says it was reading is none of these. */
const PARTICULARS = /(?<!(?:reading|setting) )(?<!\w)(['"`]).*?\1(?!\w)|[\w.+-]*[\d@][\w.@:+-]*/g;

export function wentWell(summary: Summary): boolean {
  return summary.outcome === 'returned' && !hasFailed(summary) && summary.mismatch === undefined;
}

/** What was called: a method, or a route in which each id is `:id`. */
export function subjectOf({ method, http }: Summary): string {
  return http ? method.replace(/\/(?:\d+|(?=[^/]*\d)[\w-]{8,})(?=\/|$)/g, '/:id') : method;
}

const groupKeys = new WeakMap<Summary, string>();

/**
 * Failures of one cause have the same key, whatever was called: the error's name, its place, and its message but for
 * the particulars. Where no place is known, as for a mismatch, what was called stands in for it.
 */
export function groupKeyOf(summary: Summary): string | undefined {
  if (!hasFailed(summary) && summary.mismatch === undefined) return undefined;
  let key = groupKeys.get(summary);
  if (key === undefined) {
    const { app, outcome, mismatch, http } = summary;
    const cause = causeOf(summary);
    const message = `${cause?.message ?? mismatch ?? ''}`.slice(0, LIKENESS_LENGTH).replace(PARTICULARS, '_');
    const place = placeText(cause) ?? [subjectOf(summary), outcome, http?.status].join(' ');
    key = [app, place, cause?.name, message].join('\n');
    groupKeys.set(summary, key);
  }
  return key;
}

function shortened(cause: Cause | undefined): Cause | undefined {
  return cause && { ...cause, message: shorten(cause.message, MESSAGE_LENGTH) };
}

export function rowOf({ index, summary, notes }: Listed): Row {
  return {
    index,
    summary: { ...summary, error: shortened(summary.error), cause: undefined },
    hasFailed: hasFailed(summary),
    cause: shortened(causeOf(summary)),
    name: notes?.name,
    tags: notes?.tags ?? [],
  };
}
