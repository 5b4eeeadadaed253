import { DumpError } from '../../recording/dump/error.js';
import { readBody } from '../../recording/dump/reader.js';
import { overviewOf } from '../../recording/overview.js';
import type { Listed, Store } from '../../recording/store/store.js';
import { findEntry, openRecordings } from '../recordings.js';
import { writeJson, writeLines } from '../terminal/output.js';
import { entryJson } from '../views/list.js';
import { recordingLines } from '../views/recording.js';

export async function showEntry(store: Store, listed: Listed, json: boolean): Promise<void> {
  const [entry] = (await store.fetch([listed])).entries;
  const body = readBody(entry.place);
  try {
    const overview = overviewOf(body);
    if (json) writeJson({ ...entryJson(entry), ...overview });
    else writeLines(recordingLines(entry, overview));
  } catch (error) {
    // A checksum shows that the body is as it was written, not that the agent wrote it.
    throw new DumpError(`recording ${entry.index} is malformed: ${(error as Error).message}`);
  }
}

export async function run(options: { path?: string; which: string; json: boolean }): Promise<number> {
  const { store, entries } = await openRecordings(options.path);
  await showEntry(store, findEntry(entries, options.which), options.json);
  return 0;
}
