import type { Entry } from '../../recording/dump/catalog.js';
import { DumpError } from '../../recording/dump/error.js';
import { readBody } from '../../recording/dump/reader.js';
import { findEntry, locate, openCatalog } from '../recordings.js';
import { writeJson, writeLines } from '../terminal/output.js';
import { entryJson } from '../views/list.js';
import { overviewOf } from '../views/overview.js';
import { recordingLines } from '../views/recording.js';

export function showEntry(entry: Entry, json: boolean): void {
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
  showEntry(findEntry(openCatalog(locate(options.path)), options.which), options.json);
  return 0;
}
