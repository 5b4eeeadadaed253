import type { Message } from '../../recording/exchange.js';
import { type Explained, type Named, overviewOf } from '../../recording/overview.js';
import type { Listed } from '../../recording/store/store.js';
import type { Comparison } from '../api/recording.js';
import type { Library } from '../list/library.js';
import { rowOf, subjectOf, wentWell } from '../list/rows.js';
import { sideBySide } from './side-by-side.js';

const CANDIDATES_EACH_WAY = 15;
const DEEPEST_INDENT = 30;

function messageText(start: string, { headers, body }: Message): string {
  let text = Buffer.from(body).toString();
  try {
    // A number that a double cannot hold would come back as another.
    if (!/\d{16}/.test(text)) text = JSON.stringify(JSON.parse(text), null, 2);
  } catch {
    // It is compared as it is.
  }
  return [start, ...headers.map((header) => header.join(': ')), '', text].join('\n');
}

/** Without times, which differ between any two calls. */
function sectionsOf(recording: Explained): Record<string, string | undefined> {
  const { summary, body } = recording;
  const overview = overviewOf(recording);
  const { request, response } = body.exchange ?? {};
  const named = (all: Named[]): string => all.map(({ name, value }) => `${name} = ${value}`).join('\n');
  const args = overview.arguments.map((value, i) => ({ name: body.root.params?.[i] || `argument ${i + 1}`, value }));
  const calls = overview.callTree.map(({ name, depth }) => '  '.repeat(Math.min(depth - 1, DEEPEST_INDENT)) + name);
  return {
    Outcome: `${summary.outcome} ${overview.result ?? ''}`,
    Request: request && messageText(`${request.method} ${request.url}`, request),
    Response: response && messageText(String(response.status), response),
    Arguments: named(args),
    'Outside calls': overview.outsideCalls.map(({ text }) => text).join('\n'),
    this: overview.this,
    'Variables read': named(overview.variables),
    'Call tree': calls.join('\n'),
    'Left changed': named(overview.changed),
  };
}

/** Compares with `otherId`, or with the latest good call of the same method before it. */
export async function compare(library: Library, id: string, otherId: string | undefined): Promise<Comparison> {
  const entry = await library.find(id);
  const subject = subjectOf(entry.summary);
  const alike = library.entries.filter(
    ({ summary }) => summary.app === entry.summary.app && subjectOf(summary) === subject,
  );
  const at = alike.indexOf(entry);
  const isGoodBefore = ({ summary }: Listed, i: number): boolean => i < at && wentWell(summary);
  const other = otherId ? await library.find(otherId) : alike.findLast(isGoodBefore);
  const near = alike.slice(Math.max(0, at - CANDIDATES_EACH_WAY), at + CANDIDATES_EACH_WAY + 1);
  const candidates = [...new Set(other ? [...near, other] : near)]
    .filter((each) => each !== entry)
    .sort((a, b) => b.index - a.index)
    .map(rowOf);
  if (!other) return { candidates, sections: [] };
  const left = sectionsOf(await library.recording(other.summary.id));
  const right = sectionsOf(await library.recording(id));
  const sections = Object.keys(right).map((title) => ({ title, rows: sideBySide(left[title], right[title]) }));
  return { other: rowOf(other), candidates, sections: sections.filter(({ rows }) => rows.length > 0) };
}
