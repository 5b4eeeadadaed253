import { DumpError } from '../../recording/dump/error.js';
import { readExplained } from '../../recording/explained.js';
import { type Explained, overviewOf } from '../../recording/overview.js';
import type { Listed, Store } from '../../recording/store/store.js';
import { originalTexts } from '../../replay/engine/source/files.js';
import { findEntry, openRecordings } from '../recordings.js';
import { writeJson, writeLines } from '../terminal/output.js';
import { entryJson } from '../views/list.js';
import { recordingLines } from '../views/recording.js';

function lineOfCause({ cause, sources }: Explained): string | undefined {
  const { file = '', line = 0 } = cause ?? {};
  const text = sources.map((source) => originalTexts(source).get(file)).find((each) => each !== undefined);
  return text?.split(/\r\n|[\n\r\u2028\u2029]/, line)[line - 1];
}

/** What `show` gives of a recording, as JSON and as lines of text. */
export async function describeEntry(store: Store, listed: Listed): Promise<{ json: object; lines: string[] }> {
  const catalog = await store.fetch([listed]);
  const [entry] = catalog.entries;
  try {
    const recording = readExplained(catalog);
    const overview = overviewOf(recording);
    const causeLine = lineOfCause(recording);
    return {
      json: { ...entryJson(entry), cause: recording.cause, causeLine, ...overview },
      lines: recordingLines(entry, overview, { ...recording, causeLine }),
    };
  } catch (error) {
    if (error instanceof DumpError) throw error;
    // A checksum shows that the body is as it was written, not that the agent wrote it.
    throw new DumpError(`recording ${entry.index} is malformed: ${(error as Error).message}`);
  }
}

export async function showEntry(store: Store, listed: Listed, isJson: boolean): Promise<void> {
  const { json, lines } = await describeEntry(store, listed);
  if (isJson) writeJson(json);
  else writeLines(lines);
}

export async function run(options: { path?: string; which: string; json: boolean }): Promise<number> {
  const { store, entries } = await openRecordings(options.path);
  await showEntry(store, findEntry(entries, options.which), options.json);
  return 0;
}
