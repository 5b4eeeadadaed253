import { stripVTControlCharacters } from 'node:util';
import { openRecordings } from '../../cli/recordings.js';
import { methodTest } from '../../cli/selection.js';
import { shellWord } from '../../cli/terminal/text.js';
import { resultJson } from '../../cli/views/result.js';
import { type Context, failureLines, summaryLines } from '../../cli/views/verification.js';
import type { Catalog, Entry } from '../../recording/dump/catalog.js';
import { DumpReader } from '../../recording/dump/reader.js';
import type { Recording } from '../../recording/recording.js';
import { DumpStore } from '../../recording/store/dump-store.js';
import type { Listed, Store } from '../../recording/store/store.js';
import { canRunDirectly } from '../../replay/engine/direct.js';
import { beginBatch } from '../../replay/engine/index.js';
import { notReplayed } from '../../replay/process/failure.js';
import { Replayer } from '../../replay/process/replayer.js';
import type { FunctionPlace } from '../../replay/result.js';
import { newSeed } from '../../replay/verify/order.js';
import { hasFailed, planOf, type Verified } from '../../replay/verify/verification.js';
import { VerificationError } from '../errors.js';
import { log } from '../log.js';
import type { AnyFunction, Settings } from '../options.js';
import { isExpected } from '../outcome.js';
import { judgedByUser, replayedOutcome, requestFor } from '../replaying.js';
import { methodOf } from '../take.js';
import type { VerifyResult, VerifySummary } from '../verify.js';
import { ruleFileOf } from '../workplace.js';
import { type Tried, tryDirectly } from './directly.js';
import { placeOf } from './place.js';

const MESSAGES_SHOWN = 10;
const NOWHERE =
  'the call used the outside, so the subject must replay from its source, and that was not found. Give a plain function of your own, not a bound one or a spy.';

/** Runs one subject against recordings, each in the way that fits it. */
class Trial {
  readonly #replayer = new Replayer({ print() {} });
  readonly #reader: DumpReader;
  #place: { found: FunctionPlace | undefined } | undefined;

  constructor(
    private readonly subject: AnyFunction,
    private readonly settings: Settings,
    private readonly sources: Catalog['sources'],
  ) {
    this.#reader = new DumpReader(sources);
    beginBatch();
  }

  get place(): FunctionPlace | undefined {
    this.#place ??= { found: placeOf(this.subject, ruleFileOf(this.settings).root) };
    return this.#place.found;
  }

  async run(entry: Entry): Promise<Tried> {
    let recording: Recording;
    try {
      recording = this.#reader.read(entry.place);
    } catch (error) {
      return { result: notReplayed((error as Error).message), args: [], outcome: undefined };
    }
    const { root, things } = recording.body;
    if (root.unobserved) return tryDirectly(recording, this.subject, this.settings);
    const hidesState = things.some(({ privates, encoded, of }) => privates && !(encoded ?? things[of ?? -1]?.encoded));
    if (hidesState || !canRunDirectly(recording)) return this.#replay(entry);
    const direct = await tryDirectly(recording, this.subject, this.settings);
    // This process may have other module state and other classes than the recorded one had, where replay has those.
    const again = direct.result.status !== 'same' && this.place ? await this.#replay(entry) : undefined;
    return again?.result.status === 'same' ? again : direct;
  }

  async #replay(entry: Entry): Promise<Tried> {
    const { settings, sources, place } = this;
    let result = notReplayed(NOWHERE);
    const onResult = (_: Entry, replayed: typeof result): void => {
      result = judgedByUser(replayed, settings);
    };
    if (place) await this.#replayer.run({ sources, entries: [entry], request: requestFor(settings, place), onResult });
    return { result, args: result.recorded?.args ?? [], outcome: replayedOutcome(result) };
  }

  close(): void {
    this.#replayer.close();
  }
}

async function recordingsOf(settings: Settings): Promise<{ store: Store; entries: Listed[] }> {
  const ruleFile = ruleFileOf(settings);
  if (ruleFile.settings.store && !settings.recordDumpLocation) return openRecordings(undefined);
  const store = new DumpStore(ruleFile.dumpFolder, true);
  const { entries, problems } = await store.list();
  for (const { dump, problem } of problems) log(settings, 'warn', `${dump} ${problem}`);
  return { store, entries };
}

export async function verifySubject(
  id: string,
  subject: AnyFunction,
  only: string[] | undefined,
  settings: Settings,
): Promise<VerifySummary> {
  const { failFast, maxTimeMs = Infinity, maxCalls, maxMessages = MESSAGES_SHOWN } = settings;
  const began = performance.now();
  const { store, entries: listed } = await recordingsOf(settings);
  const fits = id.includes('::') ? methodTest(id) : () => false;
  const chosen = listed.filter(
    ({ summary }) => (summary.method === methodOf(id) || fits(summary.method)) && (only?.includes(summary.id) ?? true),
  );
  const seed = settings.order === 'recorded' ? undefined : (settings.seed ?? newSeed());
  const { entries, sources } = await store.fetch(planOf(chosen, { seed, maxCalls }));
  const trial = new Trial(subject, settings, sources);
  const results: Verified[] = [];
  try {
    for (const entry of entries) {
      const { result, args, outcome } = await trial.run(entry);
      results.push({ entry, result, output: '', durationMs: 0 });
      if (outcome && !outcome.threw) await settings.afterSubject?.(id, args, outcome.value);
      else if (outcome && !isExpected(outcome.value, settings))
        await settings.onSubjectError?.(id, args, outcome.value);
      if ((failFast && result.status !== 'same') || performance.now() - began >= maxTimeMs) break;
    }
  } finally {
    trial.close();
    await store.close();
  }

  results.sort((a, b) => a.entry.index - b.entry.index);
  const failures = results.filter(hasFailed);
  const summary: VerifySummary = {
    passed: results.length - failures.length,
    failed: failures.length,
    results: results.map(({ entry, result }) => resultJson(entry, result) as VerifyResult),
  };
  if (results.length === 0) {
    const mend = 'Verifying nothing is a failure: record some calls first, with recordCalls or recordCombinations.';
    throw new VerificationError(`verify('${id}') found no recording to run in ${store.name}. ${mend}`, summary);
  }
  if (failures.length === 0) return summary;
  const { place } = trial;
  const where = settings.recordDumpLocation ? [store.name] : [];
  const context: Context = {
    seed,
    skipped: 0,
    debugCommand: ({ entry }) =>
      place
        ? [
            'npx',
            'seam-agent',
            'replay',
            ...where,
            entry.summary.id,
            '--subject',
            `${place.file}::${place.name}`,
            '--inspect-brk',
          ]
            .map(shellWord)
            .join(' ')
        : `verify(${JSON.stringify(id)}, { subject, id: ${JSON.stringify(entry.summary.id)} })`,
  };
  const hidden = failures.length - maxMessages;
  const verification = {
    results,
    failures,
    notRun: chosen.length - results.length,
    reach: [],
    durationMs: performance.now() - began,
  };
  const lines = [
    `verify('${id}'): ${failures.length} of ${results.length} recordings failed.`,
    '',
    ...failures.slice(0, maxMessages).flatMap((failure) => failureLines(failure, context)),
    ...(hidden > 0 ? [`… and ${hidden} more, which maxMessages would show.`] : []),
    ...summaryLines(verification, context).map((line) => line.replace('--seed ', 'seed: ')),
  ];
  throw new VerificationError(stripVTControlCharacters(lines.join('\n')), summary);
}
