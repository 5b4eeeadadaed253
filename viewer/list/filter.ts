import { routeTest } from '../../agent/rules/route.js';
import { hasFailed } from '../../recording/failure.js';
import { errorText, placeText } from '../../recording/failure-words.js';
import type { Summary } from '../../recording/recording.js';
import type { Listed } from '../../recording/store/store.js';
import type { Facet, Filter, Pulse } from '../api/list.js';
import type { Library } from './library.js';
import { subjectOf, wentWell } from './rows.js';
import { valueTexts } from './value-texts.js';

/** Reading a body costs a hundred times what looking at a summary does. */
const BODIES_SEARCHED = 2000;
const VALUES_OFFERED = 200;
const SHORTEST_ID_PREFIX = 6;

export interface Matches {
  /** The newest first. */
  entries: Listed[];
  searchedValuesOf?: number;
}

function fitsOutcome(summary: Summary, outcome: Filter['outcome']): boolean {
  if (outcome === 'failed') return hasFailed(summary);
  if (outcome === 'good') return wentWell(summary);
  return outcome === 'mismatch' ? summary.mismatch !== undefined : summary.outcome === outcome;
}

function subjectTest(wanted: string): (summary: Summary) => boolean {
  const fitsRoute = routeTest(wanted);
  return (summary) => {
    const { method, http } = summary;
    return method === wanted || (!!http && (subjectOf(summary) === wanted || fitsRoute(http.method, http.url)));
  };
}

const summaryTexts = new WeakMap<Summary, string>();

function summaryText({ summary, notes }: Listed): string {
  let text = summaryTexts.get(summary);
  if (text === undefined) {
    const { method, error, cause, mismatch, http, app, environment, host, traceId } = summary;
    const failure = [error && errorText(error), cause && errorText(cause), placeText(cause)];
    const request = http && `${http.method} ${http.url} ${http.status ?? ''}`;
    text = [method, ...failure, mismatch, request, app, environment, host, traceId].join('\n').toLowerCase();
    summaryTexts.set(summary, text);
  }
  return notes ? `${text}\n${[notes.name, ...(notes.tags ?? [])].join('\n').toLowerCase()}` : text;
}

async function withText(library: Library, entries: Listed[], text: string): Promise<Matches> {
  if (/^#\d+$/.test(text)) return { entries: entries.filter(({ index }) => `#${index}` === text) };
  const words = [...text.toLowerCase().matchAll(/"([^"]+)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
  const values = await valueTexts(library, entries.slice(0, BODIES_SEARCHED));
  const fits = (entry: Listed, i: number): boolean => {
    const own = summaryText(entry);
    // Any short word is somewhere in some id.
    const beginsId = (word: string): boolean => word.length >= SHORTEST_ID_PREFIX && entry.summary.id.startsWith(word);
    return words.every((word) => own.includes(word) || values[i]?.includes(word) || beginsId(word));
  };
  return {
    entries: entries.filter(fits),
    searchedValuesOf: entries.length > BODIES_SEARCHED ? BODIES_SEARCHED : undefined,
  };
}

export async function matchesOf(library: Library, filter: Filter): Promise<Matches> {
  const { app, environment, host, method, tag, outcome, within, isHttp, to = Infinity } = filter;
  const from = Math.max(filter.from ?? -Infinity, within === undefined ? -Infinity : Date.now() - within);
  const fitsSubject = method ? subjectTest(method) : undefined;
  const entries = library.entries.filter(
    ({ summary, notes }) =>
      summary.startedAt >= from &&
      summary.startedAt <= to &&
      (!app || summary.app === app) &&
      (!environment || summary.environment === environment) &&
      (!host || summary.host === host) &&
      (!tag || notes?.tags?.includes(tag)) &&
      (!isHttp || summary.http) &&
      (!outcome || fitsOutcome(summary, outcome)) &&
      (!fitsSubject || fitsSubject(summary)),
  );
  const text = filter.text?.trim();
  entries.reverse();
  return text ? withText(library, entries, text) : { entries };
}

/** The values that each filter can take, the commonest first. */
export function facetsOf(entries: Listed[]): Pulse['facets'] {
  const tally = (valueOfEntry: (entry: Listed) => string | string[] | undefined): Pulse['facets'][Facet] => {
    const counts = new Map<string, number>();
    const add = (value: string): unknown => counts.set(value, (counts.get(value) ?? 0) + 1);
    for (const entry of entries) {
      const value = valueOfEntry(entry);
      if (Array.isArray(value)) value.forEach(add);
      else if (value) add(value);
    }
    return [...counts].sort((a, b) => b[1] - a[1]).slice(0, VALUES_OFFERED);
  };
  return {
    app: tally(({ summary }) => summary.app),
    environment: tally(({ summary }) => summary.environment),
    host: tally(({ summary }) => summary.host),
    method: tally(({ summary }) => subjectOf(summary)),
    tag: tally(({ notes }) => notes?.tags),
  };
}
