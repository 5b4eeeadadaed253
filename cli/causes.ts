// Gives a place to the causes of recordings whose summary has none, as the first release wrote them.
import { DumpReader } from '../recording/dump/reader.js';
import { causeOf, placedCauseOf } from '../recording/failure.js';
import type { Listed, Store } from '../recording/store/store.js';

/** Each costs the reading of a body, which a long list could not afford for all. */
const MOST_PLACED = 100;

/** Gives the entries, of which the newest that lack a `cause` now have it in their summaries. */
export async function withPlacedCauses(store: Store, entries: Listed[]): Promise<Listed[]> {
  const lacking: number[] = [];
  for (let i = entries.length - 1; i >= 0 && lacking.length < MOST_PLACED; i--) {
    const { summary } = entries[i];
    if (summary.outcome === 'threw' && !summary.cause && causeOf(summary)) lacking.push(i);
  }
  if (lacking.length === 0) return entries;
  const placed = [...entries];
  try {
    const fetched = await store.fetch(lacking.map((i) => entries[i]));
    const reader = new DumpReader(fetched.sources);
    lacking.forEach((at, i) => {
      const cause = placedCauseOf(reader.read(fetched.entries[i].place));
      placed[at] = { ...entries[at], summary: { ...entries[at].summary, cause } };
    });
  } catch {
    // The list is whole without the places, and `show` says what is wrong with a recording.
  }
  return placed;
}
