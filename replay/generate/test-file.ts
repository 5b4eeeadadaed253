// The test file of one function, with its fixtures and the recordings that it replays.

import { EXTENSION } from '../../recording/dump/format.js';
import { encodeDump } from '../../recording/dump/writer.js';
import type { Recording } from '../../recording/recording.js';
import type { Page } from './plain/context.js';
import { type PlainTest, plainTest } from './plain/plain-test.js';
import type { Codebase } from './source/codebase.js';
import type { Standing } from './standing.js';
import { comment, print, quote, usesOf } from './text/code.js';
import { expectIdiom, undoing } from './text/expect-idiom.js';
import { Fixtures, fixtureReader } from './text/fixtures.js';
import { dottedPath, Head } from './text/head.js';
import { Names } from './text/names.js';
import { nodeHelpers, nodeIdiom } from './text/node-idiom.js';
import type { Style } from './text/style.js';

export const RECORDINGS = 'recordings';
/** A replay starts two processes, which can take longer than Vitest and Jest allow. */
const REPLAY_TIMEOUT = '120_000';
/** An accepted behaviour that is longer goes into a file beside its recording. */
const LONGEST_INLINE = 64;

export interface GeneratedFile {
  /** From the tests' folder, with forward slashes. */
  path: string;
  content: string | Uint8Array;
}

export interface Case {
  recording: Recording;
  title: string;
  accepted?: string;
  standing?: Standing;
  /** Why it is no plain test. */
  replaysBecause?: string;
}

export interface Suite {
  method: string;
  /** The test file's name, up to `.test`. */
  stem: string;
  style: Style;
  cases: Case[];
}

export function bodyOf({ paragraphs }: PlainTest, indent: string): string {
  const texts = paragraphs.map((each) => each.map((statement) => `${indent}${print(statement, indent)};`).join('\n'));
  return texts.join(paragraphs.flat().length > 2 ? '\n\n' : '\n');
}

function idiomOf({ style: { runner, typed }, cases }: Suite): Page['idiom'] {
  if (runner === 'node') return nodeIdiom(typed);
  const leavesSandbox = cases.some(({ recording }) =>
    recording.sources.some(({ code }) => /structuredClone|querystring/.test(code)),
  );
  return expectIdiom(runner === 'jest' ? 'jest' : 'vi', typed, runner === 'jest' && leavesSandbox);
}

function addRunner(head: Head, { runner }: Style, used: Set<string>): void {
  const names = ['afterEach', 'describe', 'expect', 'it', 'jest', 'onTestFinished', 'vi'].filter((name) =>
    used.has(name),
  );
  if (used.has('assert')) head.add('node:assert/strict', undefined, 'assert');
  // Jest gives CommonJS all of them, and objects to a second `jest`.
  if (runner === 'jest' && !head.usesImport) return;
  for (const name of names) head.add({ node: 'node:test', vitest: 'vitest', jest: '@jest/globals' }[runner], name);
}

function noteOf(standing: Standing | undefined): string {
  if (!standing) return '';
  const lines =
    standing.kind === 'regression'
      ? ['A regression test: it fails if the bug returns.']
      : [
          `This test pins a ${standing.kind}: ${standing.cause}.`,
          'If that is a bug, fix it first. Then seam-agent gen-tests writes a regression test in its place.',
        ];
  return lines.map((line) => `  ${comment(line)}\n`).join('');
}

/** The test file comes first. `out` is the absolute path of its folder. */
export function filesOf(suite: Suite, codebase: Codebase, out: string): GeneratedFile[] {
  const { style, stem, method } = suite;
  const { root } = codebase;
  const names = new Names();
  const fixtures = new Fixtures(stem, style, names, { root, out });
  const page: Page = { style, names, idiom: idiomOf(suite), store: (...args) => fixtures.store(...args) };
  const used = new Set(['describe', 'it']);
  const dumps: GeneratedFile[] = [];

  function testOf({ recording, title, accepted, replaysBecause }: Case): string {
    if (replaysBecause === undefined) {
      const test = plainTest(recording, codebase, page);
      usesOf(test.paragraphs, used);
      const opening = `${test.isAsync ? 'async ' : ''}(${page.idiom.parameters(test.paragraphs)}) => {`;
      return `  it(${quote(title)}, ${opening}\n${bodyOf(test, '    ')}\n  });`;
    }
    const name = `${RECORDINGS}/${stem}.${recording.summary.id.replace(/[^\w-]/g, '_')}`;
    const file = name + EXTENSION;
    dumps.push({ path: file, content: encodeDump([recording]) });
    let options = accepted === undefined ? '' : `, { accepted: ${quote(accepted)} }`;
    if (accepted !== undefined && accepted.length > LONGEST_INLINE) {
      // As JSON, so that git's conversion of line ends leaves the text as it is.
      dumps.push({ path: `${name}.accepted.json`, content: `${JSON.stringify(accepted)}\n` });
      options = `, {\n      acceptedFile: ${quote(`${name}.accepted.json`)},\n    }`;
    }
    return [
      `  it(${quote(title)}, async () => {`,
      `    ${comment(`It replays, because ${replaysBecause}.`)}`,
      `    await replay(${quote(file)}${options});`,
      `  }${style.runner === 'node' ? '' : `, ${REPLAY_TIMEOUT}`});`,
    ].join('\n');
  }
  const tests = suite.cases.map((each) => noteOf(each.standing) + testOf(each));

  const head = new Head(style, root, out);
  const helpers = Object.entries(nodeHelpers(style.typed)).flatMap(([name, text]) => (used.has(name) ? text : []));
  const undo = style.runner === 'node' ? [] : undoing(style.runner === 'jest' ? 'jest' : 'vi', tests.join('\n'));
  if (used.has('fixture')) helpers.push(fixtureReader(head, style));
  if (dumps.length > 0) {
    head.add('seam-agent/testing', 'createReplay');
    helpers.push(`const replay = createReplay(${head.self}, { root: ${quote(dottedPath(out, root))} });`);
  }
  if (undo.length > 0) {
    used.add('afterEach').add(style.runner === 'jest' ? 'jest' : 'vi');
    helpers.push(`afterEach(() => {\n  ${undo.join('\n  ')}\n});`);
  }
  addRunner(head, style, used);
  for (const [local, wanted] of names.imports) if (used.has(local)) head.addImport(local, wanted);

  const heading = comment(`Written by seam-agent gen-tests from recorded calls of ${method}.`);
  const described = `describe(${quote(method.replace(/^.*::(?!(default|\d+)$)/, ''))}, () => {\n${tests.join('\n\n')}\n});\n`;
  const content = [[heading, ...head.lines()].join('\n'), ...helpers, described].join('\n\n');
  const stored = [...fixtures.files].map(([path, text]) => ({ path, content: text }));
  return [{ path: `${stem}.test${style.extension}`, content }, ...stored, ...dumps];
}
