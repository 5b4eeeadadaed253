import { openRecordings } from '../recordings.js';
import { type Selection, select } from '../selection.js';
import { warn, writeJson, writeLines } from '../terminal/output.js';
import { count } from '../terminal/text.js';
import { listLines } from '../views/list.js';

const ROWS_SHOWN = 20;

export async function run(options: Selection & { path?: string; dryRun: boolean; json: boolean }): Promise<number> {
  const { store, entries } = await openRecordings(options.path);
  const chosen = select(entries, options);
  if (!options.dryRun) await store.remove(chosen);
  if (options.json)
    writeJson({ deleted: options.dryRun ? 0 : chosen.length, ids: chosen.map(({ summary }) => summary.id) });
  if (chosen.length === 0) {
    warn(
      `Nothing was deleted: none of the ${count(entries.length, 'recording')} fits. \`seam-agent list\` shows them.`,
    );
    return 1;
  }
  if (options.json) return 0;
  if (chosen.length <= ROWS_SHOWN || options.dryRun) writeLines(listLines(chosen));
  const renumbered = !options.dryRun && chosen[0].index <= entries.length - chosen.length;
  const done = `${options.dryRun ? 'This would delete' : 'Deleted'} ${count(chosen.length, 'recording')}.`;
  writeLines([renumbered ? `${done} Later ones have new numbers, and keep their ids.` : done]);
  return 0;
}
