// Which recordings can become tests: those that are distinct, hold code, and either replay the same today
// or show that their failure is gone.
import { DumpReader } from '../../recording/dump/reader.js';
import { hasFailed } from '../../recording/failure.js';
import type { Recording } from '../../recording/recording.js';
import type { Listed, Store } from '../../recording/store/store.js';
import { digestOf } from '../../recording/traits.js';
import { Replayer } from '../process/replayer.js';
import type { ReplayResult } from '../result.js';
import { againstAccepted, keptAnswersOf } from '../verify/accepted.js';
import { type Merits, meritsOf } from './choice.js';
import type { Codebase } from './source/codebase.js';
import { type Standing, standingOf } from './standing.js';

export interface Candidate {
  entry: Listed;
  merits: Merits;
  /** What the test holds the code to, in place of the recorded behaviour. */
  accepted?: string;
  standing?: Standing;
  /** Bodies are read again when they are wanted, since all of them may not fit in memory. */
  read(): Recording;
}

export interface LeftOut {
  entry: Listed;
  kind: 'duplicate' | 'no-code' | 'unfinished' | 'different' | 'incomplete' | 'unreadable';
  reason: string;
}

function flawOf({ summary, body }: Recording): Omit<LeftOut, 'entry'> | undefined {
  if (summary.http?.proxied) return { kind: 'no-code', reason: 'The mock server recorded it, so it holds no code.' };
  if (body.root.unobserved)
    return { kind: 'no-code', reason: 'A seam recorded it without the preload, so it names no function.' };
  return summary.outcome === 'unfinished' ? { kind: 'unfinished', reason: 'The call had not ended.' } : undefined;
}

export async function findCandidates(
  store: Store,
  listed: Listed[],
  codebase: Codebase,
  { answers, onProgress }: { answers?: string; onProgress?(done: number, total: number): void },
): Promise<{ candidates: Candidate[]; leftOut: LeftOut[] }> {
  const { entries, sources } = await store.fetch(listed);
  const reader = new DumpReader(sources);
  const [candidates, leftOut]: [Candidate[], LeftOut[]] = [[], []];
  const digests = new Set<string>();

  const distinct = [...entries.keys()].filter((i) => {
    const entry = listed[i];
    try {
      const recording = reader.read(entries[i].place);
      const { summary, body } = recording;
      const request = body.exchange && JSON.stringify(body.exchange);
      const digest = [
        summary.method,
        digestOf(body),
        request,
        entry.notes?.accepted,
        ...body.modules.map(({ source }) => source),
      ].join();
      const flaw =
        flawOf(recording) ??
        (digests.has(digest) && ({ kind: 'duplicate', reason: 'It repeats an earlier call.' } as const));
      digests.add(digest);
      if (flaw) leftOut.push({ entry, ...flaw });
      return !flaw;
    } catch (error) {
      leftOut.push({ entry, kind: 'unreadable', reason: (error as Error).message });
      return false;
    }
  });

  let done = 0;
  const passed = new Set<string>();
  const onResult = (_: unknown, replayed: ReplayResult): void => {
    const i = distinct[done++];
    const entry = listed[i];
    const accepted = entry.notes?.accepted ?? (replayed.failure === 'gone' ? replayed.behaviour : undefined);
    const { status, differences } = againstAccepted({ ...entry, notes: { accepted } }, replayed);
    const read = (): Recording => reader.read(entries[i].place);
    onProgress?.(done, distinct.length);
    if (status !== 'same') {
      leftOut.push({ entry, kind: status, reason: differences[0]?.message ?? 'It does not replay the same.' });
      return;
    }
    // The same call may have been recorded on two versions of the code.
    const recording = read();
    const call = [entry.summary.method, entry.summary.http?.url, digestOf(recording.body)].join();
    if (passed.has(call)) leftOut.push({ entry, kind: 'duplicate', reason: 'It repeats an earlier call.' });
    else {
      const merits = meritsOf(recording, replayed.coverage?.reached ?? [], codebase);
      candidates.push({ entry, read, merits, accepted, standing: standingOf(recording, replayed, codebase.root) });
    }
    passed.add(call);
  };
  const exact = listed.some(({ notes, summary }) => notes?.accepted !== undefined || hasFailed(summary));
  const keptAnswers = keptAnswersOf(listed);
  const request = {
    root: codebase.root,
    asRecorded: false,
    brief: true,
    answers,
    keptAnswers,
    exact,
    probes: 'coverage',
  } as const;
  const replayer = new Replayer({ print: () => {} });
  try {
    await replayer.run({ sources, entries: distinct.map((i) => entries[i]), request, onResult });
  } finally {
    replayer.close();
  }
  return { candidates, leftOut };
}
