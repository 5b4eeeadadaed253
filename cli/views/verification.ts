import type { FileReach } from '../../replay/verify/reach.js';
import type { Verification, Verified } from '../../replay/verify/verification.js';
import { bold, dim, green, red, yellow } from '../terminal/colour.js';
import { count, indent, inert, inertLine } from '../terminal/text.js';
import { formatDuration } from './list.js';
import { resultJson, resultLines } from './result.js';

/** What a report says beside the results. */
export interface Context {
  seed: number | undefined;
  /** Requests that the mock server recorded, or for which no own code ran. */
  skipped: number;
  debugCommand(verified: Verified): string;
}

const FILES_SHOWN = 30;
const NOTES_SHOWN = 10;
const OUTPUT_SHOWN = 4000;

/** `3, 7-9` */
function ranges(lines: number[]): string {
  const runs: number[][] = [];
  for (const line of lines) {
    const run = runs.at(-1);
    if (run && line === run[1] + 1) run[1] = line;
    else runs.push([line, line]);
  }
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(', ');
}

function reachLines(reach: FileReach[]): string[] {
  const total = reach.reduce((sum, { lines }) => sum + lines, 0);
  const missed = reach.reduce((sum, { unreached }) => sum + unreached.length, 0);
  const gaps = reach.filter(({ unreached, partly }) => unreached.length + partly.length > 0);
  if (total === 0) return [];
  const rows = gaps.slice(0, FILES_SHOWN).map(({ file, unreached, partly }) => {
    const parts = [
      unreached.length > 0 && `not reached: ${ranges(unreached)}`,
      partly.length > 0 && `in part: ${ranges(partly)}`,
    ];
    return `  ${inertLine(file)}  ${yellow(parts.filter(Boolean).join('; '))}`;
  });
  if (gaps.length > FILES_SHOWN) rows.push(dim(`  … and ${gaps.length - FILES_SHOWN} more files, which --json gives`));
  return [`The recordings reach ${total - missed} of ${count(total, 'line')} of the recorded code.`, ...rows, ''];
}

/** What a pass does not prove. Each note is given once, with how many recordings have it. */
export function noteLines(results: Verified[]): string[] {
  const counts = new Map<string, number>();
  for (const { result } of results) {
    for (const note of result.status === 'same' ? result.notes : []) counts.set(note, (counts.get(note) ?? 0) + 1);
  }
  return [...counts]
    .slice(0, NOTES_SHOWN)
    .map(([note, amount]) => yellow(`Of ${amount} that passed: ${inertLine(note)}`));
}

/** What `--accept` has made of the recordings that had failed. */
export function acceptedLines(results: Verified[]): string[] {
  const failures = results.flatMap(({ result, isAccepted }) => (isAccepted && result.failure) || []);
  const fixed = failures.filter((failure) => failure === 'gone').length;
  const others = failures.length - fixed;
  return [
    fixed > 0 &&
      green(`Accepted the fix of ${count(fixed, 'failure')}. From now on, \`verify\` fails if one comes back.`),
    fixed > 0 && 'Next, `npx seam-agent gen-tests` writes the recordings as test files.',
    others > 0 && yellow(`Accepted ${count(others, 'recording')} whose failure is not gone.`),
  ].filter((line) => line !== false);
}

export function outputLines(output: string): string[] {
  return output ? ['  It printed:', indent(dim(inert(output.slice(-OUTPUT_SHOWN).trimEnd())), 4)] : [];
}

export function failureLines(verified: Verified, { debugCommand }: Context): string[] {
  const { entry, result, output } = verified;
  // A fix needs no debugging, and its report ends with the next step.
  const isFix = result.failure === 'gone' && result.status === 'different';
  if (isFix && entry.notes?.accepted === undefined) return [...resultLines(entry, result), ''];
  return [
    ...resultLines(entry, result),
    '',
    ...outputLines(output),
    `  Debug it: ${inertLine(debugCommand(verified))}`,
    '',
  ];
}

export function summaryLines(
  { results, failures, notRun, reach, durationMs }: Verification,
  context: Context,
): string[] {
  const accepted = results.filter(({ isAccepted }) => isAccepted).length;
  const incomplete = failures.filter(({ result }) => result.status === 'incomplete').length;
  const parts = [
    green(`${results.length - failures.length - accepted} passed`),
    accepted > 0 && green(`${accepted} accepted`),
    (failures.length > 0 ? red : dim)(
      `${failures.length} failed${incomplete > 0 ? ` (${incomplete} incomplete)` : ''}`,
    ),
    notRun > 0 && yellow(`${notRun} not run`),
    context.skipped > 0 && dim(`${context.skipped} skipped, as they are requests that hold no code`),
  ];
  const order = context.seed === undefined ? 'in the recorded order' : `shuffled with --seed ${context.seed}`;
  return [
    ...reachLines(reach),
    `${bold('Recordings:')} ${parts.filter(Boolean).join(', ')}`,
    `${bold('Time:')} ${formatDuration(durationMs)}, ${order}`,
  ];
}

export function verificationJson({ results, failures, notRun, reach }: Verification, context: Context): object {
  return {
    passed: results.length - failures.length,
    failed: failures.length,
    notRun,
    skipped: context.skipped,
    seed: context.seed,
    coverage: reach,
    results: results.map((verified) => ({
      ...resultJson(verified.entry, verified.result),
      accepted: verified.isAccepted,
      debug: verified.result.status === 'same' ? undefined : context.debugCommand(verified),
    })),
  };
}
