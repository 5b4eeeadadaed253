import { stripVTControlCharacters } from 'node:util';
import { reportOf } from '../../replay/report.js';
import { hasFailed, type Verification, type Verified } from '../../replay/verify/verification.js';
import { inert } from '../terminal/text.js';
import { type Context, failureLines } from './verification.js';

/** XML has no way at all to hold most control characters. */
function xml(text: string): string {
  const legal = inert(text)
    .toWellFormed()
    .replace(/[\ufffe\uffff]/g, '\ufffd');
  return legal.replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

const seconds = (ms: number): string => (ms / 1000).toFixed(3);

function testCase(verified: Verified, context: Context): string {
  const { entry, result, durationMs } = verified;
  const { method, id } = entry.summary;
  const open = `    <testcase classname="${xml(method)}" name="${xml(`${method} ${id}`)}" time="${seconds(durationMs)}"`;
  if (!hasFailed(verified)) return `${open}/>`;
  const report = stripVTControlCharacters(failureLines(verified, context).join('\n'));
  const failure = `<failure type="${result.status}" message="${xml(reportOf(entry, result).reason)}">`;
  return `${open}>\n      ${failure}${xml(report)}</failure>\n    </testcase>`;
}

const counts = (results: Verified[]): string =>
  `tests="${results.length}" failures="${results.filter(hasFailed).length}" errors="0"`;

/** A suite for each method. `nothing` says why no recording ran, which must show as a failure too. */
export function junitXml({ results, durationMs }: Verification, context: Context, nothing: string): string {
  const byMethod = new Map<string, Verified[]>();
  for (const verified of results) {
    const { method } = verified.entry.summary;
    if (!byMethod.get(method)?.push(verified)) byMethod.set(method, [verified]);
  }
  const suites = [...byMethod].flatMap(([method, own]) => [
    `  <testsuite name="${xml(method)}" ${counts(own)}>`,
    ...own.map((verified) => testCase(verified, context)),
    '  </testsuite>',
  ]);
  const one = 'tests="1" failures="1" errors="0"';
  const empty = `  <testsuite name="verify" ${one}><testcase name="there are recordings"><failure message="${xml(nothing)}"/></testcase></testsuite>`;
  const head = `<testsuites name="seam-agent verify" ${results.length > 0 ? counts(results) : one} time="${seconds(durationMs)}">`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    head,
    ...(results.length > 0 ? suites : [empty]),
    '</testsuites>',
    '',
  ].join('\n');
}
