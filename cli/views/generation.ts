import path from 'node:path';
import { shorten } from '../../recording/render/primitive.js';
import type { LeftOut } from '../../replay/generate/candidates.js';
import type { Placed } from '../../replay/generate/folder.js';
import type { GeneratedSuite, Generation } from '../../replay/generate/generate.js';
import { RECORDINGS } from '../../replay/generate/test-file.js';
import { displayPath } from '../recordings.js';
import { bold, dim, green, yellow } from '../terminal/colour.js';
import { count, inertLine, shellWord } from '../terminal/text.js';

type Suite = GeneratedSuite & Placed;

export interface GenerationReport extends Generation {
  suites: Suite[];
  out: string;
  isDryRun: boolean;
}

const MOST_NAMED = 10;
const WHY: Record<LeftOut['kind'], string> = {
  duplicate: 'the same as an earlier call',
  'no-code': 'no code to test',
  unfinished: 'the call had not ended',
  different: "different on today's code, which `seam-agent verify` shows",
  incomplete: "incomplete on today's code, which `seam-agent verify` shows",
  unreadable: 'unreadable',
};

const shown = (out: string, file: string): string => displayPath(path.join(out, file)).replaceAll(path.sep, '/');

function commandOf({ runner, suites, out }: GenerationReport): string {
  const names = suites.map(({ files }) => files[0].path);
  if (runner === 'vitest') return `npx vitest run ${shellWord(shown(out, ''))}`;
  if (runner === 'jest') {
    const isModule = suites.some(
      ({ files: [{ path: name, content }] }) => /js$/.test(name) && /^import /m.test(String(content)),
    );
    return `${isModule ? 'NODE_OPTIONS=--experimental-vm-modules ' : ''}npx jest ${shellWord(shown(out, ''))}`;
  }
  const flags = new Set(suites.map(({ nodeFlags }) => nodeFlags.join(' ')).filter(Boolean));
  const globs = new Set(names.map((name) => `${shellWord(shown(out, ''))}/*.test${path.extname(name)}`));
  return ['node', ...flags, '--test', ...globs].join(' ');
}

function standingLines(tests: Suite['tests']): string[] {
  const lines = tests.flatMap(({ standing }) => {
    if (!standing) return [];
    const cause = inertLine(standing.cause);
    if (standing.kind === 'regression') return green(`regression test of ${cause}`);
    return (standing.kind === 'crash' ? yellow : dim)(`pins a ${standing.kind}: ${cause}`);
  });
  return [...new Set(lines)];
}

function suiteLines(
  { files, tests, status, edited, missedBranches }: Suite,
  { out, isDryRun }: GenerationReport,
): string[] {
  const file = inertLine(shown(out, files[0].path));
  if (status === 'kept') {
    const which = edited.map((name) => (name === files[0].path ? 'it' : inertLine(name))).join(' and ');
    return [`${yellow('kept     ')}  ${file}: ${which} has been edited. --force overwrites it`];
  }
  const reasons = tests.flatMap(({ replaysBecause }) => replaysBecause ?? []);
  const verb = status === 'unchanged' ? dim(status) : green(isDryRun ? 'to write ' : 'wrote    ');
  const notes = [...new Set(reasons)].map((reason) => {
    const { length } = reasons.filter((each) => each === reason);
    return `${length} ${length === 1 ? 'replays its recording' : 'replay their recordings'}, because ${inertLine(reason)}`;
  });
  if (missedBranches > 0)
    notes.push(`a higher --max-tests would reach ${missedBranches} more of its statements and branches`);
  const lines = [...standingLines(tests), ...notes.map(dim)];
  return [`${verb}  ${file}  ${count(tests.length, 'test')}`, ...lines.map((line) => `             ${line}`)];
}

function leftOutLines(leftOut: LeftOut[]): string[] {
  return Object.entries(WHY).flatMap(([kind, why]) => {
    const some = leftOut.filter((each) => each.kind === kind);
    const named = (kind === 'duplicate' ? [] : some.slice(0, MOST_NAMED)).map(
      ({ entry, reason }) => `  ${inertLine(`#${entry.index} ${entry.summary.method}: ${shorten(reason, 160)}`)}`,
    );
    if (named.length > 0 && some.length > named.length) named.push(`  and ${some.length - named.length} more`);
    return some.length > 0 ? [`Left out ${count(some.length, 'recording')}: ${why}.`, ...named] : [];
  });
}

export function generationLines(report: GenerationReport): string[] {
  const { suites, leftOut, out, isDryRun } = report;
  if (suites.length === 0) return leftOutLines(leftOut);
  const placed = suites.filter(({ status }) => status !== 'kept');
  const tests = placed.flatMap((suite) => suite.tests);
  const replaying = tests.filter(({ replaysBecause }) => replaysBecause !== undefined).length;
  const pinning = tests.filter(({ standing }) => standing && standing.kind !== 'regression').length;
  const advice = `${count(pinning, 'test')} ${pinning === 1 ? 'holds' : 'hold'} the code to a failure. Where that is a bug, fix it first: gen-tests then writes a regression test.`;
  return [
    ...suites.flatMap((suite) => suiteLines(suite, report)),
    '',
    ...leftOutLines(leftOut),
    bold(
      `${count(tests.length, 'test')} of ${count(placed.length, 'function')}: ${tests.length - replaying} plain, ${replaying} replaying`,
    ),
    ...(pinning > 0 ? [yellow(advice)] : []),
    `The tests hold recorded data${replaying > 0 ? `, as do the dumps in ${shown(out, RECORDINGS)}` : ''}: look at it before you commit.`,
    isDryRun ? 'Nothing was written.' : `Run them: ${commandOf(report)}`,
  ];
}

export function generationJson(report: GenerationReport): object {
  const { runner, suites, leftOut, out } = report;
  return {
    runner,
    command: suites.length > 0 ? commandOf(report) : undefined,
    functions: suites.map(({ method, status, files, tests, missedBranches }) => ({
      method,
      status,
      files: files.map((file) => shown(out, file.path)),
      tests,
      missedBranches,
    })),
    leftOut: leftOut.map(({ entry: { index, summary }, kind, reason }) => ({
      index,
      id: summary.id,
      method: summary.method,
      kind,
      reason,
    })),
  };
}
