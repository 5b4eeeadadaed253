import { nothingRecorded, openRecordings } from '../recordings.js';
import { jsonArrayLines, writeLines } from '../terminal/output.js';
import { entryJson, listLines } from '../views/list.js';

export async function run(options: { path?: string; json: boolean }): Promise<number> {
  const recordings = await openRecordings(options.path);
  const { entries } = recordings;
  if (options.json) writeLines(jsonArrayLines(entries, entryJson));
  else writeLines(entries.length > 0 ? listLines(entries) : [nothingRecorded(recordings)]);
  return 0;
}
