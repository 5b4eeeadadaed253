import { locate, nothingRecorded, openCatalog } from '../recordings.js';
import { jsonArrayLines, writeLines } from '../terminal/output.js';
import { entryJson, listLines } from '../views/list.js';

export async function run(options: { path?: string; json: boolean }): Promise<number> {
  const location = locate(options.path);
  const { entries } = openCatalog(location);
  if (options.json) writeLines(jsonArrayLines(entries, entryJson));
  else writeLines(entries.length > 0 ? listLines(entries) : [nothingRecorded(location)]);
  return 0;
}
