// Tries plain tests in a child process that cannot reach the outside, so that none is written which would fail.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Recording, Source } from '../../../recording/recording.js';
import { namesMachine } from '../machine-paths.js';
import { notPlain } from '../not-plain.js';
import type { Page } from '../plain/context.js';
import { plainTest } from '../plain/plain-test.js';
import type { Codebase } from '../source/codebase.js';
import { bodyOf } from '../test-file.js';
import { usesOf } from '../text/code.js';
import { Names } from '../text/names.js';
import { nodeHelpers, nodeIdiom } from '../text/node-idiom.js';
import type { Style } from '../text/style.js';
import type { Trial } from './child.js';

const SILENCE_MS = 30_000;
/** All that the child gets, so that no test passes thanks to this machine's variables. */
const KEPT_VARIABLES = ['PATH', 'SystemRoot', 'TMPDIR', 'TEMP'];

/** Whatever the runner, the trial is the test as node:test would have it. Throws NotPlain. */
export function trialOf(
  recording: Recording,
  codebase: Codebase,
  { runner, format, typed }: Style,
  source: Source,
): Trial {
  const names = new Names();
  const style = { runner, format: typed ? 'module' : format, typed: false } as const;
  const page: Page = { style, names, idiom: nodeIdiom(false), store: (value) => value };
  const test = plainTest(recording, codebase, page);
  const used = usesOf(test.paragraphs);
  const body = bodyOf(test, '');
  if (namesMachine(body, codebase.root)) notPlain('its data holds a path of this machine');
  return {
    imports: [...names.imports].filter(([local]) => used.has(local)),
    body: [body, ...Object.values(nodeHelpers(false))].join('\n'),
    isCommonJs: source.format === 'commonjs',
  };
}

/** The flags with which Node loads a file as it did when it was recorded. */
export function loaderFlags({ toolchain, format }: Source): string[] {
  if (toolchain?.name === 'tsx') return ['--import', 'tsx'];
  if (toolchain?.name === 'ts-node') {
    return format === 'module'
      ? ['--loader', 'ts-node/esm/transpile-only']
      : ['--require', 'ts-node/register/transpile-only'];
  }
  if (toolchain?.name !== 'node') return [];
  if (toolchain.options?.mode === 'transform') return ['--experimental-transform-types'];
  return process.features.typescript ? [] : ['--experimental-strip-types'];
}

/** Gives fewer verdicts than trials where one has ended the process, or has hung it. */
async function runSome(trials: Trial[], root: string, flags: string[]): Promise<(string | null)[]> {
  const script = `require(${JSON.stringify(path.join(__dirname, 'child.js'))}).main((specifier) => import(specifier))`;
  const env = { ...Object.fromEntries(KEPT_VARIABLES.map((name) => [name, process.env[name]])), SEAM_DISABLE: '1' };
  const child = spawn(process.execPath, [...flags, '--input-type=commonjs', '--eval', script], {
    cwd: root,
    env,
    stdio: ['pipe', 'ignore', 'ignore', 'pipe'],
  });
  const verdicts: (string | null)[] = [];
  const watchdog = setTimeout(() => child.kill('SIGKILL'), SILENCE_MS);
  child.stdin?.on('error', () => {}).end(JSON.stringify(trials));
  createInterface(child.stdio[3] as Readable).on('line', (line) => {
    verdicts.push(JSON.parse(line));
    watchdog.refresh();
  });
  await once(child, 'close').finally(() => clearTimeout(watchdog));
  return verdicts;
}

/** Gives null for each that passes, and else the reason to replay in its place. */
export async function runTrials(trials: Trial[], root: string, flags: string[]): Promise<(string | null)[]> {
  const verdicts: (string | null)[] = [];
  while (verdicts.length < trials.length) {
    verdicts.push(...(await runSome(trials.slice(verdicts.length), root, flags)));
    if (verdicts.length < trials.length) verdicts.push('a plain test of it does not come to an end');
  }
  return verdicts;
}
