// From recordings to test files, as data. It writes nothing and prints nothing.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { reasonOf } from '../../recording/dump/error.js';
import type { Recording, Source } from '../../recording/recording.js';
import type { Listed, Store } from '../../recording/store/store.js';
import { isRef } from '../../recording/values.js';
import { type Candidate, findCandidates, type LeftOut } from './candidates.js';
import { choose } from './choice.js';
import { forTitle } from './machine-paths.js';
import { NotPlain } from './not-plain.js';
import { Codebase, writtenFiles } from './source/codebase.js';
import type { Standing } from './standing.js';
import { type Case, filesOf, type GeneratedFile, type Suite } from './test-file.js';
import { type Runner, runnerOf, styleOf } from './text/style.js';
import { titlesOf } from './titles.js';
import type { Trial } from './trial/child.js';
import { loaderFlags, runTrials, trialOf } from './trial/trials.js';

export const DEFAULT_OUT = 'test/generated';
export const DEFAULT_MAX_TESTS = 5;

export interface GenerateOptions {
  /** The absolute path of the working tree's root. */
  root: string;
  /** By default, the one that the project's package.json names, or `node`. */
  runner?: Runner;
  /** The folder that the tests are meant for, from the root. Their imports depend on it. */
  out?: string;
  /** For each function, beside its regression tests. */
  maxTests?: number;
  /** The absolute path of a module that answers the calls which a recording cannot. */
  answers?: string;
  onProgress?(replayed: number, total: number): void;
}

/** The tests of one function. */
export interface GeneratedSuite {
  method: string;
  /** The test file, then its fixtures and the recordings that it replays. */
  files: GeneratedFile[];
  tests: { id: string; title: string; replaysBecause?: string; standing?: Standing }[];
  /** How many of the branches that the function's recordings reach no test does. */
  missedBranches: number;
  /** What Node needs on its command line to load the code. */
  nodeFlags: string[];
}

export interface Generation {
  runner: Runner;
  suites: GeneratedSuite[];
  leftOut: LeftOut[];
}

/** The file of the recorded function. A request has none, and goes by its first handler's. */
function sourceOf({ body: { root, things }, sources }: Recording): Source | undefined {
  return sources[(isRef(root.target) && things[root.target[1]].code?.module) || 0];
}

/** `src/shop/cart.js::Cart.add` gives `shop-cart.Cart.add`. */
function stemOf(method: string): string {
  const [file, ...name] = method.split('::');
  const parts = [name.length > 0 ? file.replace(/^src\/|\.[cm]?[jt]sx?$/g, '') : file, ...name];
  return parts
    .map(
      (part) =>
        part
          .replace(/[^\p{L}\p{N}_.]+/gu, '-')
          .replace(/^[-.]+|[-.]+$/g, '')
          .slice(0, 60) || 'root',
    )
    .join('.');
}

/** Some file systems take no heed of case. */
function stemsOf(methods: string[]): Map<string, string> {
  const taken = new Set<string>();
  const stems = new Map<string, string>();
  for (const method of methods) {
    const stem = stemOf(method);
    const mark = taken.has(stem.toLowerCase())
      ? `-${createHash('sha256').update(method).digest('hex').slice(0, 6)}`
      : '';
    taken.add(stem.toLowerCase());
    stems.set(method, stem + mark);
  }
  return stems;
}

const isRegression = ({ standing }: Candidate): boolean => standing?.kind === 'regression';

function endingOf({ standing, accepted }: Candidate): string | undefined {
  if (standing?.kind === 'regression') return `regression: no longer fails with ${standing.cause}`;
  return accepted === undefined ? undefined : 'behaves as was accepted';
}

function casesOf(chosen: Candidate[], root: string): Case[] {
  const recordings = chosen.map((each) => each.read());
  const titles = titlesOf(
    chosen.map((each, i) => ({ recording: forTitle(recordings[i], root), ending: endingOf(each) })),
  );
  return chosen.map(({ entry, accepted, standing }, i) => ({
    recording: recordings[i],
    title: entry.notes?.name ?? titles[i],
    accepted,
    standing,
  }));
}

/** Finds out which cases cannot be plain tests, and notes why. */
async function sortCases(suites: Suite[], codebase: Codebase): Promise<void> {
  const byLoader = new Map<string, [Case, Trial][]>();
  for (const { cases, style } of suites) {
    for (const each of cases) {
      const source = sourceOf(each.recording);
      try {
        if (each.standing?.kind === 'regression') throw new NotPlain('it runs the fixed code on the call that failed');
        if (each.accepted !== undefined)
          throw new NotPlain('it is held to a behaviour that was accepted after it was recorded');
        if (!source) throw new NotPlain('it runs no own code');
        const trial = trialOf(each.recording, codebase, style, source);
        const key = JSON.stringify(loaderFlags(source));
        byLoader.set(key, [...(byLoader.get(key) ?? []), [each, trial]]);
      } catch (error) {
        // Data can be too deep or too odd to write. Its recording still makes a true test.
        each.replaysBecause =
          error instanceof NotPlain ? error.message : `it could not be written out (${reasonOf(error)})`;
      }
    }
  }
  for (const [key, tried] of byLoader) {
    const verdicts = await runTrials(
      tried.map(([, trial]) => trial),
      codebase.root,
      JSON.parse(key),
    );
    for (const [i, [each]] of tried.entries()) each.replaysBecause = verdicts[i] ?? undefined;
  }
}

/** `known` are all methods that have recordings, so that a file's name does not depend on which are chosen. */
export async function generateTests(
  store: Store,
  entries: Listed[],
  options: GenerateOptions,
  known: string[] = [],
): Promise<Generation> {
  const { root, runner = runnerOf(root), maxTests = DEFAULT_MAX_TESTS } = options;
  const out = path.resolve(root, options.out ?? DEFAULT_OUT);
  const codebase = new Codebase(root);
  const { candidates, leftOut } = await findCandidates(store, entries, codebase, options);
  const groups = new Map<string, Candidate[]>();
  for (const each of candidates) {
    const { method } = each.entry.summary;
    groups
      .set(method, groups.get(method) ?? [])
      .get(method)
      ?.push(each);
  }
  const stems = stemsOf([...new Set([...known, ...groups.keys()])]);
  const branchesOf = (some: Candidate[]): number => new Set(some.flatMap(({ merits }) => merits.branches)).size;

  const suites = [...groups.keys()].sort().map((method) => {
    const group = groups.get(method) as Candidate[];
    const others = new Set(
      choose(
        group.filter((each) => !isRegression(each)),
        maxTests,
      ),
    );
    const chosen = group.filter((each) => isRegression(each) || others.has(each));
    const cases = casesOf(chosen, root);
    const source = sourceOf(cases[0].recording);
    const style = styleOf(runner, root, out, source ? writtenFiles(source)[0] : '', source);
    const nodeFlags = source ? loaderFlags(source) : [];
    if (style.typed && nodeFlags.length === 0 && source?.toolchain?.name !== 'node') nodeFlags.push('--import', 'tsx');
    return {
      method,
      stem: stems.get(method) as string,
      style,
      cases,
      nodeFlags,
      missedBranches: branchesOf(group) - branchesOf(chosen),
    };
  });

  await sortCases(suites, codebase);
  return {
    runner,
    leftOut,
    suites: suites.map((suite) => ({
      method: suite.method,
      files: filesOf(suite, codebase, out),
      tests: suite.cases.map(({ recording, title, replaysBecause, standing }) => ({
        id: recording.summary.id,
        title,
        replaysBecause,
        standing,
      })),
      missedBranches: suite.missedBranches,
      nodeFlags: suite.nodeFlags,
    })),
  };
}

/** The test of one recording, with the test file first among `files`, or the reason why there can be none. */
export async function generateTest(
  store: Store,
  entry: Listed,
  options: GenerateOptions,
): Promise<{ files: GeneratedFile[]; replaysBecause?: string } | { leftOut: string }> {
  const { suites, leftOut } = await generateTests(store, [entry], options);
  if (suites.length === 0) return { leftOut: leftOut[0].reason };
  return { files: suites[0].files, replaysBecause: suites[0].tests[0].replaysBecause };
}
