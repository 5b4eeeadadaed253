import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { findRuleText, parseRuleFile, RuleFileError } from '../../agent/config/rule-file.js';
import { pathTest } from '../../agent/rules/globs.js';
import type { Listed } from '../../recording/store/store.js';
import { endLike, runChild } from '../child-command.js';
import { displayPath, openRecordings } from '../recordings.js';
import { writeJson } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';

const FUNCTIONS_NAMED = 20;
const PRELOAD = pathToFileURL(path.join(__dirname, '../../agent/preload.js')).href;

export interface RecordFlags {
  command: string[];
  only?: string[];
  impersonate?: string[];
  maxCalls: number;
  json: boolean;
}

/** A bare word is a path where it looks like one or fits something in the root, and else a function's name. */
function methodOf(pattern: string, root: string): string {
  if (pattern.includes('::')) return pattern;
  const isPath = /[\\/]|^\.|\.\{?[cm]?[jt]sx?[\w,}]*$/.test(pattern) || fs.readdirSync(root).some(pathTest(pattern));
  return isPath ? `${pattern}::*` : `**::${pattern}`;
}

function rulesOf({ only = ['**::*'], maxCalls, impersonate }: RecordFlags, root: string): object[] {
  return [...new Set(only.map((pattern) => methodOf(pattern, root)))].map((method) => ({
    method,
    // A function that is named in full is wanted, exported or not.
    exported: /[*?{]/.test(method.slice(method.lastIndexOf('::'))),
    history: maxCalls,
    varied: true,
    additivity: true,
    impersonate,
  }));
}

/** The agent would only warn, and let the command run unrecorded. */
function checkRules(root: string): void {
  try {
    parseRuleFile(findRuleText(root));
  } catch (error) {
    if (!(error instanceof RuleFileError)) throw error;
    throw new UsageError(error.message.replaceAll('SEAM_RULES', '--only or --impersonate'));
  }
}

function countsOf(entries: Listed[]): [method: string, calls: number][] {
  const counts = new Map<string, number>();
  for (const { summary } of entries) counts.set(summary.method, (counts.get(summary.method) ?? 0) + 1);
  return [...counts].sort(([a], [b]) => (a < b ? -1 : 1));
}

function summaryLines(added: Listed[], total: number, where: string, { only }: RecordFlags): string[] {
  if (added.length === 0) {
    return [
      `seam-agent: nothing was recorded: no exported function${only ? ' that fits --only' : ''} was called.`,
      'Name one that is not exported with --only file::name. Jest and Vitest load code in their own way, which',
      'cannot be recorded: run the app itself, or node --test.',
    ];
  }
  const counts = countsOf(added);
  const rest = counts.length - FUNCTIONS_NAMED;
  const before = total > added.length ? `, which now holds ${total}` : '';
  return [
    `seam-agent: recorded ${count(added.length, 'call')} of ${count(counts.length, 'function')} in ${where}${before}`,
    ...counts.slice(0, FUNCTIONS_NAMED).map(([method, calls]) => `${String(calls).padStart(6)}  ${inertLine(method)}`),
    ...(rest > 0 ? [`        and ${rest} more, which \`seam-agent list\` shows`] : []),
    'Next: `npx seam-agent verify` checks your code against them, and `npx seam-agent gen-tests` writes tests.',
  ];
}

export async function run(flags: RecordFlags): Promise<number> {
  const { root, store, entries } = await openRecordings(undefined);
  const known = new Set(entries.map(({ summary }) => summary.id));
  const { env } = process;
  env.SEAM_RULES = JSON.stringify(rulesOf(flags, root));
  env.SEAM_ROOT = root;
  // The command's own children may run in other folders.
  if (env.SEAM_CONFIG) env.SEAM_CONFIG = path.resolve(env.SEAM_CONFIG);
  checkRules(root);

  const NODE_OPTIONS = `--import=${PRELOAD} ${env.NODE_OPTIONS ?? ''}`.trim();
  const ending = await runChild(flags.command, { ...env, NODE_OPTIONS, SEAM_DISABLE: '' }, flags.json);
  // Opening a store again ships what the command has left waiting.
  const { entries: all } = await openRecordings(undefined);
  const added = all.filter(({ summary }) => !known.has(summary.id));
  if (flags.json) {
    writeJson({
      exit: ending,
      recorded: added.length,
      total: all.length,
      methods: Object.fromEntries(countsOf(added)),
    });
  } else {
    const where = path.isAbsolute(store.name) ? displayPath(store.name) : store.name;
    process.stderr.write(`\n${summaryLines(added, all.length, where, flags).join('\n')}\n`);
  }
  return endLike(ending);
}
