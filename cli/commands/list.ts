import { withPlacedCauses } from '../causes.js';
import { nothingRecorded, openRecordings } from '../recordings.js';
import { type Selection, select } from '../selection.js';
import { jsonArrayLines, writeLines } from '../terminal/output.js';
import { count } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';
import { adviceLines, entryJson, listLines } from '../views/list.js';

export async function run(options: Selection & { path?: string; json: boolean }): Promise<number> {
  const recordings = await openRecordings(options.path);
  const { store, entries } = recordings;
  if (options.method?.some((pattern) => pattern.trim() === ''))
    throw new UsageError('--method takes file::name, a file or a name, with globs, and not an empty text');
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
