// Finds the recorded requests that a command is about.
import { readExchanges, type Stored } from '../mock/exchange/stored.js';
import type { Operands } from './operands.js';
import { findEntry, nothingRecorded, openRecordings } from './recordings.js';
import { type Selection, select } from './selection.js';
import { count } from './terminal/text.js';
import { UsageError } from './usage-error.js';

/** Finding none is an error, so that a mistaken flag does not pass for success. */
export async function chosenRequests({
  path,
  which,
  ...selection
}: Operands & Selection): Promise<AsyncIterable<Stored>> {
  const recordings = await openRecordings(path);
  const { entries, store } = recordings;
  if (entries.length === 0) throw new UsageError(nothingRecorded(recordings));
  const named = which === undefined ? undefined : findEntry(entries, which);
  if (named && !named.summary.http) throw new UsageError(`recording ${which} is of a function, and holds no request`);
  const requests = entries.filter(({ summary }) => summary.http).length;
  if (requests === 0)
    throw new UsageError(
      'no recording holds a request: record some with a "route" rule, or with `seam-agent mock --proxy URL --record`',
    );
  const chosen = select(entries, selection).filter((entry) => entry.summary.http && entry === (named ?? entry));
  if (chosen.length === 0) throw new UsageError(`the flags choose none of ${count(requests, 'recorded request')}`);
  return readExchanges(store, chosen);
}
