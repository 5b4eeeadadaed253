import fs from 'node:fs';
import path from 'node:path';
import { TestFolder } from '../../replay/generate/folder.js';
import { DEFAULT_OUT, generateTests } from '../../replay/generate/generate.js';
import type { Runner } from '../../replay/generate/text/style.js';
import { nothingRecorded, openRecordings } from '../recordings.js';
import { methodTest, type Selection, select } from '../selection.js';
import { warn, writeJson, writeLines } from '../terminal/output.js';
import { Progress } from '../terminal/progress.js';
import { count } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';
import { answersPath } from '../user-file.js';
import { generationJson, generationLines } from '../views/generation.js';

export interface GenTestsFlags extends Selection {
  path?: string;
  runner?: Runner;
  out?: string;
  maxTests?: number;
  only?: string[];
  except?: string[];
  answers?: string;
  force: boolean;
  dryRun: boolean;
  json: boolean;
}

/** `a,b` names two, and `{a,b}` is one glob. */
const testsOf = (patterns: string[]) => patterns.flatMap((each) => each.split(/,(?![^{]*\})/)).map(methodTest);

/** Node resolves imports from a file's real path. The folder may not exist yet. */
function realFolder(folder: string): string {
  if (!fs.existsSync(folder)) return path.join(realFolder(path.dirname(folder)), path.basename(folder));
  if (!fs.statSync(folder).isDirectory()) throw new UsageError(`--out takes a folder, and ${folder} is a file`);
  return fs.realpathSync(folder);
}

export async function run(flags: GenTestsFlags): Promise<number> {
  const answers = answersPath(flags.answers);
  const recordings = await openRecordings(flags.path);
  const { root, store, entries } = recordings;
  const out = realFolder(flags.out === undefined ? path.join(root, DEFAULT_OUT) : path.resolve(flags.out));
  const folder = new TestFolder(out, flags);
  const [only, except] = [flags.only && testsOf(flags.only), testsOf(flags.except ?? [])];
  const methods = [...new Set(entries.map(({ summary }) => summary.method))];
  const wanted = new Set(
    methods.filter((each) => (only?.some((fits) => fits(each)) ?? true) && !except.some((fits) => fits(each))),
  );
  const chosen = select(entries, flags).filter(({ summary }) => wanted.has(summary.method));

  const progress = new Progress();
  const onProgress = (done: number, total: number): void => progress.show(done, total, 0);
  const generation = await generateTests(store, chosen, { ...flags, root, out, answers, onProgress }, methods).finally(
    () => progress.clear(),
  );
  const suites = generation.suites.map((suite) => ({ ...suite, ...folder.place(suite.files) }));
  const report = { ...generation, suites, out, isDryRun: flags.dryRun };
  if (flags.json) writeJson(generationJson(report));
  else writeLines(generationLines(report));

  if (entries.length === 0) warn(`${nothingRecorded(recordings)} Record some calls: seam-agent record -- node app.js`);
  else if (chosen.length === 0)
    warn(`none of the ${count(entries.length, 'recording')} fits. \`seam-agent list\` shows them.`);
  else if (suites.length === 0) warn('no recording can become a test.');
  return suites.length > 0 ? 0 : 1;
}
