import type { DumpWriter } from '../recording/dump/writer.js';
import type { Recording } from '../recording/recording.js';
import { type Log, reasonOf } from './log.js';
import type { FinishedCall } from './target.js';
import { now, setTimeout } from './timers.js';

/** Long enough to gather a busy server's recordings into one write. */
const DELAY_MS = 20;
/** Past these, the event loop is not getting to our timer, and the next call writes. */
const OVERDUE_MS = 500;
const MAX_WAITING = 1000;

/** Writes kept calls soon after they end, and not within the app's call unless it must. It never throws. */
export class WriteQueue {
  readonly #folder: string;
  readonly #log: Log;
  #waiting: FinishedCall[] = [];
  #waitingSince = 0;
  #writer: DumpWriter | undefined;
  #lastDump: string | undefined;
  #isWriting = false;
  #isFailing = false;

  constructor(folder: string, log: Log) {
    this.#folder = folder;
    this.#log = log;
  }

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  add(calls: FinishedCall[]): void {
    if (this.isEmpty) {
      this.#waitingSince = now();
      setTimeout(() => this.flush(), DELAY_MS).unref();
    }
    for (const call of calls) this.#waiting.push(call);
  }

  flushIfOverdue(): void {
    if (this.isEmpty) return;
    if (this.#waiting.length >= MAX_WAITING || now() - this.#waitingSince > OVERDUE_MS) this.flush();
  }

  flush(): void {
    // Writing can reach a recorded function, where the app has patched one of Node's with it.
    if (this.isEmpty || this.#isWriting) return;
    const calls = this.#waiting;
    this.#waiting = [];
    this.#isWriting = true;
    try {
      const recordings = calls.flatMap((call) => this.#encode(call));
      if (recordings.length > 0) this.#write(recordings);
    } finally {
      this.#isWriting = false;
    }
  }

  #encode(call: FinishedCall): Recording[] {
    try {
      return [call.encode()];
    } catch (error) {
      this.#log.warn(`a recording was dropped, because it could not be encoded: ${reasonOf(error)}`);
      return [];
    }
  }

  #write(recordings: Recording[]): void {
    try {
      // An app whose rules keep nothing never pays for loading msgpack.
      const { DumpWriter } = require('../recording/dump/writer.js') as typeof import('../recording/dump/writer.js');
      this.#writer ??= new DumpWriter(this.#folder);
      const dump = this.#writer.write(recordings);
      if (dump !== this.#lastDump) this.#log.info(`recorded ${recordings[0].summary.method} in ${dump}`);
      this.#lastDump = dump;
      this.#isFailing = false;
    } catch (error) {
      // Each failure names another file, so the log alone would not see that it is the same warning.
      if (!this.#isFailing)
        this.#log.warn(`cannot write to ${this.#folder}, so recordings are lost: ${reasonOf(error)}`);
      this.#isFailing = true;
    }
  }
}
