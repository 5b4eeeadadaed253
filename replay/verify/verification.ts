// Replays many recordings as a test runner would. The command, the viewer and the seam API all report from this.
import { availableParallelism } from 'node:os';
import type { Entry } from '../../recording/dump/catalog.js';
import type { Listed, Notes, Store } from '../../recording/store/store.js';
import { Replayer } from '../process/replayer.js';
import type { Print, ReplayRequest, ReplayResult } from '../result.js';
import { acceptance, againstAccepted, keptAnswersOf } from './accepted.js';
import { shuffled } from './order.js';
import { type FileReach, Reach } from './reach.js';

export interface Limits {
  /** Without one, the recordings run in the order in which they started. */
  seed?: number;
  failFast?: boolean;
  maxCalls?: number;
  maxTimeMs?: number;
}

export interface VerifyOptions extends Limits {
  request: ReplayRequest;
  /** Take what differs as the new behaviour, where that can be done. */
  accept?: boolean;
  /** For each replay. */
  timeoutMs?: number;
  onResult?(verified: Verified, planned: number): void;
  signal?: AbortSignal;
}

export interface Verified {
  entry: Listed;
  result: ReplayResult;
  /** This run has accepted it. */
  isAccepted?: true;
  /** The end of what the code printed. */
  output: string;
  durationMs: number;
}

export interface Verification {
  /** In the order of the list. */
  results: Verified[];
  failures: Verified[];
  /** How many a limit left out. */
  notRun: number;
  reach: FileReach[];
  durationMs: number;
}

/** The recordings to run, in order. */
export function planOf(entries: Listed[], { seed, maxCalls }: Limits): Listed[] {
  return (seed === undefined ? entries : shuffled(entries, seed)).slice(0, maxCalls);
}

/** A process takes as long to start as this many replays take. */
const WORTH_A_PROCESS = 400;
const MOST_PROCESSES = 8;
const OUTPUT_KEPT = 65_536;

/** Replays share nothing, so several processes can divide them. What fails first must be the same in every run. */
function lanesOf(total: number, { failFast }: Limits): number[][] {
  const lanes = failFast ? 1 : Math.min(availableParallelism(), MOST_PROCESSES, Math.ceil(total / WORTH_A_PROCESS));
  return Array.from({ length: lanes }, (_, lane) =>
    Array.from({ length: Math.ceil((total - lane) / lanes) }, (_, i) => lane + i * lanes),
  );
}

export async function verifyRecordings(store: Store, chosen: Listed[], options: VerifyOptions): Promise<Verification> {
  const { accept, failFast, maxTimeMs, timeoutMs } = options;
  const began = performance.now();
  const planned = planOf(chosen, options);
  const { entries, sources } = await store.fetch(planned);
  const exact = accept || planned.some(({ notes }) => notes?.accepted !== undefined);
  const request: ReplayRequest = { ...options.request, exact, probes: 'coverage', keptAnswers: keptAnswersOf(planned) };
  const limit = new AbortController();
  const signal = AbortSignal.any([limit.signal, ...(options.signal ? [options.signal] : [])]);
  const results: Verified[] = [];
  const accepted = new Map<string, Notes>();
  const reach = new Reach();

  function take(entry: Listed, { coverage, ...replayed }: ReplayResult, output: string, durationMs: number): void {
    const verified: Verified = { entry, result: againstAccepted(entry, replayed), output, durationMs };
    const change = accept && verified.result.status !== 'same' && acceptance(replayed);
    if (change) {
      accepted.set(entry.summary.id, change);
      verified.isAccepted = true;
    }
    if (coverage) reach.add(coverage);
    results.push(verified);
    options.onResult?.(verified, planned.length);
    const isLate = maxTimeMs !== undefined && performance.now() - began >= maxTimeMs;
    if (isLate || (failFast && hasFailed(verified))) limit.abort();
  }

  async function runLane(lane: number[]): Promise<void> {
    let [output, next, last] = ['', 0, performance.now()];
    const print: Print = (_, text) => {
      output = output.slice(-OUTPUT_KEPT) + text;
    };
    const onResult = (_: Entry, result: ReplayResult): void => {
      take(planned[lane[next++]], result, output, performance.now() - last);
      [output, last] = ['', performance.now()];
    };
    const replayer = new Replayer({ print, timeoutMs });
    signal.addEventListener('abort', () => replayer.interrupt());
    try {
      if (!signal.aborted) await replayer.run({ sources, entries: lane.map((i) => entries[i]), request, onResult });
    } finally {
      replayer.close();
    }
  }

  await Promise.all(lanesOf(planned.length, options).map(runLane)).finally(() => limit.abort());
  if (accepted.size > 0) await store.annotate(accepted);
  results.sort((a, b) => a.entry.index - b.entry.index);
  return {
    results,
    failures: results.filter(hasFailed),
    notRun: chosen.length - results.length,
    reach: reach.files(),
    durationMs: performance.now() - began,
  };
}

export function hasFailed({ result, isAccepted }: Pick<Verified, 'result' | 'isAccepted'>): boolean {
  return result.status !== 'same' && !isAccepted;
}
