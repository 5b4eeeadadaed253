import fs from 'node:fs';
import path from 'node:path';
import { reasonOf } from '../../recording/dump/error.js';
import { loadComparator } from '../../replay/engine/comparator.js';
import type { Comparing, ReplayRequest } from '../../replay/result.js';
import { newSeed } from '../../replay/verify/order.js';
import { type Limits, type Verification, verifyRecordings } from '../../replay/verify/verification.js';
import { explain } from '../explain.js';
import { readFunctionPlace } from '../function-place.js';
import { listAgain, nothingRecorded, openRecordings, type Recordings } from '../recordings.js';
import { type Selection, select } from '../selection.js';
import { warn, writeLines } from '../terminal/output.js';
import { count, shellWord } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';
import { answersPath } from '../user-file.js';
import { type ReportOptions, VerifyReporter } from '../verifying/reporter.js';
import { CodeWatch } from '../verifying/watch.js';
import { junitXml } from '../views/junit.js';
import type { Context } from '../views/verification.js';

export interface VerifyFlags extends Selection, Limits, ReportOptions {
  path?: string;
  isShuffled: boolean;
  subject?: string;
  answers?: string;
  resultsOnly: boolean;
  ignore?: string[];
  compare?: string;
  junit?: string;
  watch: boolean;
  timeoutMs?: number;
}

function comparingOf({ compare, resultsOnly, ignore }: VerifyFlags, root: string): Comparing {
  if (compare === undefined || compare === 'fields' || compare === 'string')
    return { by: compare, resultsOnly, ignore };
  if (!/[.:/\\]/.test(compare)) throw new UsageError(`--compare takes fields, string or file::name, not "${compare}"`);
  return { by: readFunctionPlace('--compare', compare, root), resultsOnly, ignore };
}

function whyNothing(recordings: Recordings, flags: VerifyFlags, skipped: number): string {
  const { length } = recordings.entries;
  if (length === 0) return `${nothingRecorded(recordings)} Verifying nothing is a failure: record some calls first.`;
  if (flags.maxCalls === 0) return 'Nothing was verified, because --max-calls is 0.';
  return skipped > 0
    ? 'Nothing was verified: these recordings of requests hold no code. `seam-agent traffic` sends them again.'
    : `Nothing was verified: none of the ${count(length, 'recording')} fits. \`seam-agent list\` shows them.`;
}

function writeJunit(file: string, xml: string): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, xml);
  } catch (error) {
    throw new UsageError(`cannot write ${file}: ${reasonOf(error)}`);
  }
}

async function verifyOnce(recordings: Recordings, request: ReplayRequest, flags: VerifyFlags): Promise<Verification> {
  const fitting = select(recordings.entries, flags);
  const chosen = fitting.filter(({ summary }) => !summary.http?.codeless);
  const seed = flags.isShuffled ? (flags.seed ?? newSeed()) : undefined;
  // The store's name, since a URL may hold a password.
  const where = flags.path === undefined ? [] : [recordings.store.name];
  const subject = flags.subject === undefined ? [] : ['--subject', flags.subject];
  const answers = flags.answers === undefined ? [] : ['--answers', flags.answers];
  const context: Context = {
    seed,
    skipped: fitting.length - chosen.length,
    debugCommand: ({ entry }) =>
      ['npx', 'seam-agent', 'replay', ...where, entry.summary.id, ...subject, ...answers, '--inspect-brk']
        .map(shellWord)
        .join(' '),
  };
  const reporter = new VerifyReporter(flags, context);
  const verification = await verifyRecordings(recordings.store, chosen, {
    ...flags,
    seed,
    request,
    onResult: (...args) => reporter.result(...args),
  });
  const nothing = verification.results.length === 0 ? whyNothing(recordings, flags, context.skipped) : '';
  if (flags.junit) writeJunit(flags.junit, junitXml(verification, context, nothing));
  reporter.end(verification);
  if (nothing) warn(nothing);
  return verification;
}

async function watch(recordings: Recordings, request: ReplayRequest, flags: VerifyFlags): Promise<never> {
  const { root, store, dumps } = recordings;
  const code = new CodeWatch((file) => path.basename(file).startsWith('seam.notes.'));
  const foldersOf = (files: string[]): string[] => files.map((file) => path.dirname(path.resolve(root, file)));
  for (;;) {
    try {
      const { sources } = await store.fetch(recordings.entries);
      const named = [request.subject, request.comparing?.by].flatMap((each) =>
        typeof each === 'object' ? each.file : [],
      );
      code.add([
        root,
        dumps,
        ...foldersOf([...named, ...[...sources.keys()].map((key) => key.replace(/^[^:]*:/, ''))]),
      ]);
      const { reach, results } = await verifyOnce(recordings, request, flags);
      code.add(foldersOf([...reach.map(({ file }) => file), ...results.flatMap(({ result }) => result.changedFiles)]));
    } catch (error) {
      warn(explain(error));
    }
    writeLines(['', 'Watching for changes. Ctrl+C ends it.', '']);
    await code.changed();
    recordings.entries = await listAgain(store).catch(() => []);
  }
}

export async function run(flags: VerifyFlags): Promise<number> {
  const recordings = await openRecordings(flags.path);
  const { root } = recordings;
  const request: ReplayRequest = {
    root,
    asRecorded: false,
    subject: flags.subject === undefined ? undefined : readFunctionPlace('--subject', flags.subject, root),
    answers: answersPath(flags.answers),
    comparing: comparingOf(flags, root),
    brief: !flags.json && !flags.verbose,
  };
  await loadComparator(request);
  if (flags.watch) return watch(recordings, request, flags);
  const { results, failures } = await verifyOnce(recordings, request, flags);
  return results.length > 0 && failures.length === 0 ? 0 : 1;
}
