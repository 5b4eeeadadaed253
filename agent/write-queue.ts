import type { RuleFile } from './config/rule-file.js';
import type { DumpOutput, Kept, Written } from './dump-output.js';
import { type Log, reasonOf } from './log.js';
import type { Masking } from './masking.js';
import type { Tally } from './rules/tally.js';
import { memoryOf } from './rules/windows.js';
import type { FinishedCall } from './target.js';
import { now, setTimeout } from './timers.js';

/** Long enough to gather a busy server's recordings into one write, and short enough that few outlive a collection. */
const DELAY_MS = 8;
/** Past these, the event loop is not getting to our timer, and the next call writes. */
const OVERDUE_MS = 500;
const MAX_WAITING = 1000;
/** The queue's share of limits.memoryBytes. Windows have the rest. */
export const QUEUE_SHARE = 1 / 4;

/** Writes kept calls soon after they end, and not within the app's call unless it must. It never throws. */
export class WriteQueue {
  readonly #ruleFile: () => RuleFile;
  readonly #masking: Masking;
  readonly #log: Log;
  #waiting: Kept[] = [];
  #waitingSince = 0;
  #bytes = 0;
  #hasTimer = false;
  #output: DumpOutput | undefined;
  #isWriting = false;

  constructor(ruleFile: () => RuleFile, masking: Masking, log: Log) {
    this.#ruleFile = ruleFile;
    this.#masking = masking;
    this.#log = log;
  }

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  /** Its owner then writes it at once. That slows the app to the pace of the disk, and loses nothing. */
  get isFull(): boolean {
    return (
      this.#waiting.length >= MAX_WAITING || this.#bytes > this.#ruleFile().settings.limits.memoryBytes * QUEUE_SHARE
    );
  }

  add(calls: FinishedCall[], tally: Tally): void {
    if (this.isEmpty) this.#waitingSince = now();
    for (const call of calls) {
      this.#waiting.push({ call, tally });
      this.#bytes += memoryOf(call);
    }
    if (this.#hasTimer) return;
    setTimeout(() => {
      this.#hasTimer = false;
      this.flush();
    }, DELAY_MS).unref();
    this.#hasTimer = true;
  }

  flushIfOverdue(time: number): void {
    if (!this.isEmpty && time - this.#waitingSince > OVERDUE_MS) this.flush();
  }

  flush(): Written {
    // Writing can reach a recorded function, where the app has patched one of Node's with it.
    if (this.isEmpty || this.#isWriting) return { recordings: 0, dumps: [] };
    const calls = this.#waiting;
    this.#waiting = [];
    this.#bytes = 0;
    this.#isWriting = true;
    try {
      return this.#currentOutput().write(calls);
    } catch (error) {
      for (const { tally } of calls) tally.add('failure');
      this.#log.warn(`recordings are lost, because the agent failed to write: ${reasonOf(error)}`);
      return { recordings: 0, dumps: [] };
    } finally {
      this.#isWriting = false;
    }
  }

  #currentOutput(): DumpOutput {
    const ruleFile = this.#ruleFile();
    if (!this.#output?.suits(ruleFile)) {
      // An app whose rules keep nothing never pays for loading msgpack.
      const { DumpOutput } = require('./dump-output.js') as typeof import('./dump-output.js');
      this.#output = new DumpOutput(ruleFile, this.#masking, this.#log);
    }
    return this.#output;
  }
}
