// Replays one dump for index.ts. Where it differs, this prints the report and fails.
import { text } from 'node:stream/consumers';
import { explain } from '../cli/explain.js';
import { displayPath } from '../cli/recordings.js';
import { shellWord } from '../cli/terminal/text.js';
import { UsageError } from '../cli/usage-error.js';
import { readUserFile } from '../cli/user-file.js';
import { resultLines } from '../cli/views/result.js';
import { DumpError } from '../recording/dump/error.js';
import { DumpStore } from '../recording/store/dump-store.js';
import { verifyRecordings } from '../replay/verify/verification.js';

function acceptedIn(file: string): string {
  const content = readUserFile(file);
  try {
    return JSON.parse(content).toString();
  } catch {
    throw new UsageError(`${file} is damaged: restore it, or write it again with seam-agent gen-tests --force`);
  }
}

async function reportOf(root: string, dump: string, acceptedFile: string | undefined): Promise<string[]> {
  const accepted = acceptedFile === undefined ? await text(process.stdin) : acceptedIn(acceptedFile);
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

const [root, dump, acceptedFile] = process.argv.slice(2);
reportOf(root, dump, acceptedFile)
  .catch((error) => [explain(error)])
  .then((lines) => {
    process.stdout.write(lines.join('\n'));
    process.exitCode = lines.length > 0 ? 1 : 0;
  });
