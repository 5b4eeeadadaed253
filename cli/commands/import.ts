import { readHar } from '../../mock/har/import.js';
import { projectAt } from '../../mock/project.js';
import { displayPath, locate, openLocation } from '../recordings.js';
import { warn, writeJson, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';
import { readUserFile } from '../user-file.js';

const SKIPS_NAMED = 10;

export async function run({ file, path, json }: { file: string; path?: string; json: boolean }): Promise<number> {
  const { recordings, skipped } = readHar(readUserFile(file), file);
  for (const reason of skipped.slice(0, SKIPS_NAMED)) warn(`skipped ${reason}`);
  if (skipped.length > SKIPS_NAMED) warn(`and ${skipped.length - SKIPS_NAMED} more`);
  if (recordings.length === 0) throw new UsageError(`${file} holds no HTTP request`);
  const { masker } = projectAt(process.cwd());
  const store = await openLocation(locate(path), true);
  await store.add(recordings.map((recording) => masker?.mask(recording) ?? recording));
  if (json) writeJson({ imported: recordings.length, skipped, ids: recordings.map(({ summary }) => summary.id) });
  else writeLines([`Imported ${count(recordings.length, 'request')} into ${inertLine(displayPath(store.name))}.`]);
  return 0;
}
