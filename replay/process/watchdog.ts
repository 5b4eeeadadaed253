import type { Entry } from '../../recording/dump/catalog.js';
import type { Usage } from './protocol.js';

const TICK_MS = 50;
const BASE_MS = 5000;
const RECHECK_MS = 1000;
/** A process that uses less than this between two questions is waiting, and not just starved. To answer costs some. */
const IDLE_BELOW_MS = 3;
/** Loading and compiling do not count against the timeout, but a package may never finish loading. */
export const PREPARING_MS = 120_000;

/** Replay does not wait, but a call that was slow may have been computing, and a large one takes longer to build. */
export function defaultTimeout({ summary, place }: Entry): number {
  return BASE_MS + Math.round(2 * summary.durationMs + place.bytes / 1000);
}

export interface Watched {
  isExcused(): boolean;
  usage(): Promise<Usage> | undefined;
  expire(isPreparing: boolean): void;
}

/** One replay's account. */
interface Budget {
  allowedMs: number;
  /** Until the process is next asked what it has used, and how long that wait is in all. */
  leftMs: number;
  waitMs: number;
  usedMs: number;
  idleMs: number;
  preparingMs: number;
}

/**
 * A replay is allowed processor time, which a starved process does not use up, and time spent idle. The process is
 * asked what it has used only once the whole allowance has passed, so a quick replay costs no question.
 *
 * Time is counted in ticks instead of by the clock. While the command is blocked by a pager, or is suspended,
 * the replay cannot get on either, and that time must not count against it.
 */
export class Watchdog {
  readonly #watched: Watched;
  readonly #timer: NodeJS.Timeout;
  #budget: Budget | undefined;
  #isAsking = false;

  constructor(watched: Watched) {
    this.#watched = watched;
    this.#timer = setInterval(() => void this.#tick(), TICK_MS).unref();
  }

  allow(ms: number): void {
    this.#budget = { allowedMs: ms, leftMs: ms, waitMs: ms, usedMs: 0, idleMs: 0, preparingMs: 0 };
  }

  /** The process is gone, and with it any answer that it owed. */
  forget(): void {
    this.#budget = undefined;
    this.#isAsking = false;
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  async #tick(): Promise<void> {
    const budget = this.#budget;
    if (!budget || this.#isAsking || this.#watched.isExcused()) return;
    budget.leftMs -= TICK_MS;
    if (budget.leftMs >= 0) return;
    this.#isAsking = true;
    const usage = await this.#watched.usage();
    this.#isAsking = false;
    if (!usage || budget !== this.#budget || !isSpent(budget, usage)) return;
    this.#budget = undefined;
    this.#watched.expire(usage.isPreparing);
  }
}

/** Enters an answer in the account, and sets when to ask again. */
function isSpent(budget: Budget, { usedMs, isPreparing }: Usage): boolean {
  const { waitMs } = budget;
  if (isPreparing) budget.preparingMs += waitMs;
  else if (budget.usedMs > 0 && usedMs - budget.usedMs < IDLE_BELOW_MS) budget.idleMs += waitMs;
  budget.usedMs = usedMs;
  budget.leftMs = budget.waitMs = RECHECK_MS;
  return isPreparing ? budget.preparingMs > PREPARING_MS : usedMs + budget.idleMs > budget.allowedMs;
}
