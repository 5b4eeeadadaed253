import { hasFailed } from '../../recording/failure.js';
import type { Listed } from '../../recording/store/store.js';
import type { Input } from '../api/index.js';
import type { Page, Pulse, Query, Row } from '../api/list.js';
import { facetsOf, matchesOf } from './filter.js';
import type { Library } from './library.js';
import { groupKeyOf, rowOf, subjectOf } from './rows.js';

const MOST_ROWS = 500;
const QUERIES_KEPT = 4;
/** A filter on age takes other recordings as time passes. */
const AGE_STEP_MS = 5000;

interface Group {
  key: string;
  members: Listed[];
  isOpen: boolean;
  /** It is found out when the group is first shown. */
  isMixed?: boolean;
}

interface Arranged extends Pick<Page, 'matching' | 'failed' | 'newest' | 'searchedValuesOf'> {
  lines: (Listed | Group)[];
  groups: Map<string | undefined, Group>;
}

async function arrange(library: Library, { filter, isGrouped, open }: Query): Promise<Arranged> {
  const { entries, searchedValuesOf } = await matchesOf(library, filter);
  const groups: Arranged['groups'] = new Map();
  const heads: Arranged['lines'] = [];
  let failed = 0;
  for (const entry of entries) {
    if (hasFailed(entry.summary)) failed++;
    const key = isGrouped ? groupKeyOf(entry.summary) : undefined;
    if (key === undefined) heads.push(entry);
    else if (groups.has(key)) groups.get(key)?.members.push(entry);
    else {
      const group = { key, members: [entry], isOpen: open.includes(key) };
      groups.set(key, group);
      heads.push(group);
    }
  }
  const lines: Arranged['lines'] = [];
  for (const head of heads) {
    const isLone = 'members' in head && head.members.length === 1;
    lines.push(isLone ? head.members[0] : head);
    if ('members' in head && head.isOpen && !isLone) for (const member of head.members) lines.push(member);
  }
  const newest = entries[0]?.summary.startedAt ?? 0;
  return { lines, groups, matching: entries.length, failed, newest, searchedValuesOf };
}

function rowAt(line: Listed | Group, groups: Arranged['groups']): Row {
  if (!('members' in line)) {
    const group = groups.get(groupKeyOf(line.summary));
    return { ...rowOf(line), memberOf: group && group.members.length > 1 ? group.key : undefined };
  }
  const { key, members, isOpen } = line;
  const firstAt = members[members.length - 1].summary.startedAt;
  const subject = subjectOf(members[0].summary);
  line.isMixed ??= members.some(({ summary }) => subjectOf(summary) !== subject);
  return { ...rowOf(members[0]), group: { key, count: members.length, isMixed: line.isMixed, firstAt, isOpen } };
}

/** Filters and groups once for each query, so that scrolling only cuts pages. */
export class Pages {
  readonly #library: Library;
  readonly #arranged = new Map<string, Promise<Arranged>>();
  #facets: { version: number; facets: Pulse['facets'] } | undefined;

  constructor(library: Library) {
    this.#library = library;
  }

  async pulse(): Promise<Pulse> {
    await this.#library.refresh();
    const { version, entries, problems } = this.#library;
    if (this.#facets?.version !== version) this.#facets = { version, facets: facetsOf(entries) };
    return { ...this.#facets, total: entries.length, problems };
  }

  async page({ query, offset, limit, anchor }: Input<'page'>): Promise<Page> {
    const { lines, groups, ...counts } = await this.#arrange(query);
    const isAnchor = (line: Listed | Group): boolean =>
      'members' in line
        ? anchor?.isGroup === true && line.members.some(({ summary }) => summary.id === anchor.id)
        : anchor?.isGroup === false && line.summary.id === anchor.id;
    const anchorAt = anchor ? lines.findIndex(isAnchor) : -1;
    const start = Math.max(0, Math.min(offset, lines.length - 1));
    const rows = lines.slice(start, start + Math.min(limit, MOST_ROWS)).map((line) => rowAt(line, groups));
    return { ...counts, offset: start, rows, length: lines.length, anchorAt: anchorAt < 0 ? undefined : anchorAt };
  }

  #arrange(query: Query): Promise<Arranged> {
    const moment = query.filter.within && Math.floor(Date.now() / AGE_STEP_MS);
    const key = JSON.stringify([this.#library.version, moment, query]);
    let arranged = this.#arranged.get(key);
    if (!arranged) {
      arranged = arrange(this.#library, query);
      arranged.catch(() => this.#arranged.delete(key));
      this.#arranged.set(key, arranged);
      for (const old of [...this.#arranged.keys()].slice(0, -QUERIES_KEPT)) this.#arranged.delete(old);
    }
    return arranged;
  }
}
