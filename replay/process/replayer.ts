import type { Catalog, Entry } from '../../recording/dump/catalog.js';
import { DumpReader } from '../../recording/dump/reader.js';
import type { Recording } from '../../recording/recording.js';
import type { Arising, Moment } from '../engine/looking/cause.js';
import type { Print, ReplayRequest, ReplayResult } from '../result.js';
import { crashed, inContext, neverPrepared, notReplayed, timedOut } from './failure.js';
import { type Ending, ReplayProcess } from './handle.js';
import type { Edits, Position, Report } from './protocol.js';
import { stuckLine } from './stuck-line.js';
import { defaultTimeout, PREPARING_MS, Watchdog } from './watchdog.js';

/** How many recordings are ordered ahead, so that the child does not wait for the parent between them. */
const AHEAD = 128;

/** What a replayer needs of a debugger. */
export interface Debugging {
  readonly isAttached: boolean;
  /** The replay pauses at `entry`, and at `cause`, where they are given. */
  beforeCall(entry: Position | undefined, cause: Moment | undefined): Promise<void>;
  afterCall(): void;
}

export interface ReplayerOptions {
  print: Print;
  /** For each recording. Infinity for none. By default it depends on the recording. */
  timeoutMs?: number;
  debugging?: Debugging;
}

export interface Batch {
  sources: Catalog['sources'];
  entries: Entry[];
  request: ReplayRequest;
  /** Under a debugger: the moment to pause at. */
  cause?: Moment;
  /** Has the replay find where the cause of the failure arises. Called before `onResult`, if it does arise. */
  onArising?(arising: Arising): void;
  /** Called in the order of `entries`, and before anything that the next replay prints. */
  onResult(entry: Entry, result: ReplayResult): void;
}

/** The process that replays could not be started. */
export class StartError extends Error {
  override name = 'StartError';
}

interface Running extends Batch {
  /** The entry that is replaying, which is to blame if the process hangs or dies. */
  current: number;
  sent: number;
  /** Set where the code of the current entry is not the recorded code. */
  edits?: Edits;
  end(): void;
  fail(error: unknown): void;
}

/** Replays in a child process, and starts another whenever the recorded code hangs or ends it. */
export class Replayer {
  readonly #options: ReplayerOptions;
  readonly #watchdog: Watchdog;
  #process: ReplayProcess | undefined;
  #ready: Promise<string | undefined> | undefined;
  /** An editor attached itself to the child, through NODE_OPTIONS. */
  #attachedByEditor = false;
  #running: Running | undefined;

  constructor(options: ReplayerOptions) {
    this.#options = options;
    this.#watchdog = new Watchdog({
      isExcused: () => options.debugging?.isAttached ?? this.#attachedByEditor,
      usage: () => this.#process?.usage(),
      expire: (isPreparing) => void this.#timeOut(isPreparing),
    });
  }

  /** Starts the process if there is none, and gives the address of its inspector. `run` does so too. */
  start(): Promise<string | undefined> {
    this.#ready ??= new Promise((resolve, reject) => {
      let isReady = false;
      const report = (report: Report): void => {
        if (report.type !== 'ready') {
          this.#take(report);
          return;
        }
        isReady = true;
        this.#attachedByEditor = report.inspector !== undefined;
        resolve(report.inspector);
      };
      const ended = (ending: Ending): void => {
        this.#discardProcess();
        if (isReady) this.#finishAndRestart(() => crashed(ending));
        else reject(new StartError(`the process that replays did not start (${ending.how})\n${ending.stderr}`.trim()));
      };
      this.#process = new ReplayProcess(this.#options.debugging !== undefined, { report, ended });
    });
    return this.#ready;
  }

  /** One batch at a time. Resolves after its last result, or when it is interrupted. */
  run(batch: Batch, signal?: AbortSignal): Promise<void> {
    const interrupt = (): void => this.interrupt();
    signal?.addEventListener('abort', interrupt);
    return new Promise<void>((end, fail) => {
      this.#running = { ...batch, current: 0, sent: 0, end, fail };
      this.#resume(this.#running);
    }).finally(() => signal?.removeEventListener('abort', interrupt));
  }

  /** Abandons the batch that is running. The replayer can run another. */
  interrupt(): void {
    this.#discardProcess();
    this.#running?.end();
    this.#running = undefined;
  }

  close(): void {
    this.interrupt();
    this.#watchdog.stop();
  }

  #discardProcess(): void {
    this.#watchdog.forget();
    this.#process?.kill();
    this.#process = undefined;
    this.#ready = undefined;
  }

  #resume(running: Running): void {
    if (running.current === running.entries.length) {
      this.#advance(running);
      return;
    }
    this.start().then(() => {
      if (this.#running !== running) return;
      this.#process?.send({ type: 'sources', sources: [...running.sources] });
      running.sent = running.current;
      this.#advance(running);
    }, running.fail);
  }

  #advance(running: Running): void {
    const { entries, current, request } = running;
    if (current === entries.length) {
      this.#watchdog.allow(Infinity);
      this.#running = undefined;
      running.end();
      return;
    }
    if (running.sent < entries.length && running.sent - current <= AHEAD / 2) {
      const places = entries.slice(running.sent, current + AHEAD).map(({ place }) => place);
      running.sent += places.length;
      this.#process?.send({ type: 'replay', places, request, cause: running.onArising ? 'find' : running.cause });
    }
    this.#watchdog.allow(this.#timeoutOf(entries[current]));
  }

  #timeoutOf(entry: Entry): number {
    return this.#options.timeoutMs ?? defaultTimeout(entry);
  }

  /** Gives the batch, unless `onResult` interrupted it. */
  #finish(result: ReplayResult): Running | undefined {
    const running = this.#running;
    if (running) running.edits = undefined;
    this.#options.debugging?.afterCall();
    try {
      running?.onResult(running.entries[running.current++], result);
    } catch (error) {
      running?.fail(error);
      this.interrupt();
    }
    return this.#running;
  }

  /** Ends a replay that gave no result itself. */
  #finishAndRestart(resultFor: (recording: Recording | undefined) => ReplayResult): void {
    this.#discardProcess();
    const running = this.#running;
    if (!running) return;
    const { summary, place } = running.entries[running.current];
    let recording: Recording | undefined;
    try {
      recording = new DumpReader(running.sources).read(place);
    } catch {
      // The dump may be damaged, or gone by now. The result then has no line.
    }
    if (this.#finish(inContext(resultFor(recording), summary, recording, running.edits))) this.#resume(running);
  }

  #take(report: Report): void {
    if (report.type === 'print') this.#options.print(report.stream, report.text);
    else if (report.type === 'failed') this.#finishAndRestart(() => notReplayed(report.message));
    else if (report.type === 'edited' && this.#running) this.#running.edits = report.edits;
    else if (report.type === 'arising') this.#running?.onArising?.(report.arising);
    else if (report.type === 'before-call') void this.#beforeCall(report.position);
    else if (report.type === 'result') {
      const running = this.#finish(report.result);
      if (running) this.#advance(running);
    }
  }

  async #beforeCall(position: Position): Promise<void> {
    const child = this.#process;
    const entry = this.#running?.request.debug === 'break' ? position : undefined;
    await this.#options.debugging?.beforeCall(entry, this.#running?.cause);
    child?.send({ type: 'call' });
  }

  async #timeOut(isPreparing: boolean): Promise<void> {
    const running = this.#running;
    const stack = (await this.#process?.killStuck()) ?? [];
    if (!running || this.#running !== running) return;
    const ms = this.#timeoutOf(running.entries[running.current]);
    this.#finishAndRestart((recording) =>
      isPreparing
        ? neverPrepared(PREPARING_MS)
        : timedOut(ms, recording && stuckLine(stack, recording.sources, running.request)),
    );
  }
}
