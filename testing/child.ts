// Replays one dump for index.ts. Where it differs, this prints the report and fails.
import { explain } from '../cli/explain.js';
import { displayPath } from '../cli/recordings.js';
import { shellWord } from '../cli/terminal/text.js';
import { resultLines } from '../cli/views/result.js';
import { DumpError } from '../recording/dump/error.js';
import { DumpStore } from '../recording/store/dump-store.js';
import { verifyRecordings } from '../replay/verify/verification.js';

async function reportOf(root: string, dump: string, accepted: string): Promise<string[]> {
  const store = new DumpStore(dump);
  const { entries, problems } = await store.list();
  if (problems.length > 0 || entries.length === 0)
    throw new DumpError(`${dump} ${problems[0]?.problem ?? 'holds no recording'}`);
  const held = entries.map((entry) => (accepted ? { ...entry, notes: { accepted } } : entry));
  const { failures } = await verifyRecordings(store, held, { request: { root, asRecorded: false, brief: true } });
  return failures.flatMap(({ entry, result }) => [
    ...resultLines(entry, result),
    '',
    `Debug it: npx seam-agent replay ${shellWord(displayPath(dump))} ${entry.index} --inspect-brk`,
  ]);
}

const [root, dump, accepted] = process.argv.slice(2);
reportOf(root, dump, accepted)
  .catch((error) => [explain(error)])
  .then((lines) => {
    process.stdout.write(lines.join('\n'));
    process.exitCode = lines.length > 0 ? 1 : 0;
  });
