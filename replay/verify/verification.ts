// Replays many recordings as a test runner would. The command, the viewer and the seam API all report from this.
import type { Entry } from '../../recording/dump/catalog.js';
import type { Listed, Notes, Store } from '../../recording/store/store.js';
import { Replayer } from '../process/replayer.js';
import type { Print, ReplayRequest, ReplayResult } from '../result.js';
import { acceptance, againstAccepted } from './accepted.js';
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
  print?: Print;
  onResult?(verified: Verified, planned: number): void;
  signal?: AbortSignal;
}

export interface Verified {
  entry: Listed;
  result: ReplayResult;
  /** This run has accepted it. */
  isAccepted?: true;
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

export async function verifyRecordings(store: Store, chosen: Listed[], options: VerifyOptions): Promise<Verification> {
  const { accept, failFast, maxTimeMs, signal, timeoutMs, print = () => {} } = options;
  const began = performance.now();
  const planned = planOf(chosen, options);
  const { entries, sources } = await store.fetch(planned);
  const exact = accept || planned.some(({ notes }) => notes?.accepted !== undefined);
  const replayer = new Replayer({ print, timeoutMs });
  const stop = (): void => replayer.interrupt();
  const results: Verified[] = [];
  const accepted = new Map<string, Notes>();
  const reach = new Reach();
  let last = performance.now();

  const onResult = (_: Entry, { coverage, ...replayed }: ReplayResult): void => {
    const entry = planned[results.length];
    const time = performance.now();
    const verified: Verified = { entry, result: againstAccepted(entry, replayed), durationMs: time - last };
    const change = accept && verified.result.status !== 'same' && acceptance(replayed);
    if (change) {
      accepted.set(entry.summary.id, change);
      verified.isAccepted = true;
    }
    if (coverage) reach.add(coverage);
    last = time;
    results.push(verified);
    options.onResult?.(verified, planned.length);
    const isLate = maxTimeMs !== undefined && time - began >= maxTimeMs;
    if (isLate || (failFast && hasFailed(verified))) stop();
  };
  signal?.addEventListener('abort', stop);
  try {
    const request: ReplayRequest = { ...options.request, exact, probes: 'coverage' };
    if (!signal?.aborted) await replayer.run({ sources, entries, request, onResult });
  } finally {
    signal?.removeEventListener('abort', stop);
    replayer.close();
  }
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
