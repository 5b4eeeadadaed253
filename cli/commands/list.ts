import { withPlacedCauses } from '../causes.js';
import { nothingRecorded, openRecordings } from '../recordings.js';
import { type Selection, select } from '../selection.js';
import { jsonArrayLines, writeLines } from '../terminal/output.js';
import { count } from '../terminal/text.js';
import { adviceLines, entryJson, listLines } from '../views/list.js';

export async function run(options: Selection & { path?: string; json: boolean }): Promise<number> {
  const recordings = await openRecordings(options.path);
  const { store, entries } = recordings;
  const chosen = await withPlacedCauses(store, select(entries, options));
  if (options.json) writeLines(jsonArrayLines(chosen, entryJson));
  else if (entries.length === 0) writeLines([nothingRecorded(recordings)]);
  else if (chosen.length === 0) {
    writeLines([`No recording fits these flags. Without them, \`list\` shows ${count(entries.length, 'recording')}.`]);
  } else {
    writeLines(listLines(chosen));
    writeLines(adviceLines(chosen));
  }
  return 0;
}
