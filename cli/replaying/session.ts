import { DumpReader } from '../../recording/dump/reader.js';
import type { Listed } from '../../recording/store/store.js';
import { DEFAULT_ADDRESS } from '../../replay/debugger/address.js';
import { type Batch, Replayer, type ReplayerOptions } from '../../replay/process/replayer.js';
import type { FunctionPlace } from '../../replay/result.js';
import { readFunctionPlace } from '../function-place.js';
import type { Recordings } from '../recordings.js';
import { answersPath } from '../user-file.js';
import { findMoment } from './cause.js';
import type { DebugTarget } from './debug-target.js';
import type { Inspect, ReplayOptions } from './options.js';
import { Reporter } from './reporter.js';

export interface Selection {
  recordings: Recordings;
  /** Left out for all of the recordings. */
  entry?: Listed;
}

/** The replays of one command, or of one REPL. */
export class ReplaySession {
  readonly #root: string;
  readonly #options: ReplayOptions;
  readonly #replayerOptions: ReplayerOptions;
  readonly #subject: FunctionPlace | undefined;
  readonly #answers: string | undefined;
  #reporter: Reporter | undefined;
  #target: DebugTarget | undefined;
  #interruption = new AbortController();

  constructor(root: string, options: ReplayOptions) {
    this.#root = root;
    this.#options = options;
    this.#subject = options.subject === undefined ? undefined : readFunctionPlace('--subject', options.subject, root);
    this.#answers = answersPath(options.answers);
    this.#replayerOptions = {
      timeoutMs: options.timeoutMs,
      print: (stream, text) => this.#reporter?.print(stream, text),
    };
  }

  /** Opens the debugger's port, once. */
  async listen(): Promise<DebugTarget> {
    if (this.#target) return this.#target;
    // Only a replay under a debugger pays for loading the WebSocket server.
    const { DebugTarget } = await import('./debug-target.js');
    const target = new DebugTarget(this.#replayerOptions);
    await target.listen(this.#options.inspect?.address ?? DEFAULT_ADDRESS).catch(async (error) => {
      await target.close();
      throw error;
    });
    this.#target = target;
    return target;
  }

  /** Gives the exit status. Under a debugger, `attach` waits `patienceMs` for a client, and the others until one comes. */
  async replay(
    { recordings, entry }: Selection,
    debug: Inspect['mode'] | undefined,
    patienceMs: number,
  ): Promise<number> {
    const { entries, sources } = await recordings.store.fetch(entry ? [entry] : recordings.entries);
    // A recording that cannot be read is an error when it was asked for, and one result among others when all were.
    if (entry) new DumpReader(sources).read(entries[0].place);
    const reporter = new Reporter({ json: this.#options.json, many: !entry });
    if (entries.length === 0) return reporter.end();
    this.#reporter = reporter;
    this.#interruption = new AbortController();
    const { signal } = this.#interruption;

    const target = debug && (await this.listen());
    const { asRecorded } = this.#options;
    const request = { root: this.#root, asRecorded, subject: this.#subject, answers: this.#answers };
    const whole: Batch = { sources, entries, request, onResult: (...args) => reporter.result(...args) };
    // Each recording has a cause of its own.
    const batches = debug === 'cause' ? entries.map((each) => ({ ...whole, entries: [each] })) : [whole];
    for (const batch of batches) {
      const cause = debug === 'cause' ? await findMoment(batch, this.#options.timeoutMs, signal) : undefined;
      await target?.waitForClient(debug === 'attach' ? patienceMs : Infinity, signal);
      if (signal.aborted) return 1;
      const mode = debug === 'cause' ? (cause ? 'attach' : 'break') : debug;
      // Without a debugger to keep attached, a new process each time also sees edits to live packages.
      const replayer = target?.replayer ?? new Replayer(this.#replayerOptions);
      try {
        await replayer.run({ ...batch, request: { ...request, debug: mode }, cause }, signal);
      } finally {
        if (!target) replayer.close();
      }
    }
    return reporter.end();
  }

  /** Ends the replay that is under way, or the wait for a debugger. */
  interrupt(): void {
    this.#interruption.abort();
  }

  async close(): Promise<void> {
    await this.#target?.close();
  }
}
