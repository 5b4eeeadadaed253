import { setTimeout } from 'node:timers/promises';
import { databaseAt } from '../../recording/store/connect.js';
import { type Database, DatabaseError, type Orders, storedJson } from '../../recording/store/database.js';
import { SILENCE_SECONDS } from '../../recording/store/fleet.js';
import { Outbox } from '../../recording/store/outbox.js';
import type { AgentStatus } from '../control/status.js';
import { reasonOf } from '../log.js';
import type { Gate } from './gate.js';
import type { FromShipper, Job } from './protocol.js';

const ROUND_MS = 1000;
const LONGEST_PAUSE_MS = 5000;
const REPORT_MS = 3000;
const EXPIRE_MS = 30_000;
/** The app's thread sends its status every second, unless it is blocked. */
const BLOCKED_MS = 10_000;
/** A locked SQLite file is worth a warning only after this many tries. */
const BUSY_TRIES = 10;

/** In a thread of its own: ships the waiting dumps, reports the status, and passes on the published rules. */
export class Shipper {
  isStopped = false;
  readonly #job: Job;
  readonly #post: (message: FromShipper) => void;
  readonly #database: Database;
  readonly #outbox: Outbox;
  #status: { value: AgentStatus; at: number } | undefined;
  #orders: Orders | undefined;
  #lease: NodeJS.Timeout | undefined;
  #reportAt = 0;
  #expireAt = 0;
  #failures = 0;

  constructor(job: Job, gate: Gate, post: (message: FromShipper) => void) {
    this.#job = job;
    this.#post = post;
    this.#database = databaseAt(job.address, { root: job.root, mayBeAbsent: true, guard: (step) => gate.pass(step) });
    this.#outbox = new Outbox(job.folder, job.tag, this.#database, (message) => post({ type: 'warning', message }));
    // A long backlog must not make the agent look dead.
    this.#outbox.onProgress = () => this.#reportIfDue();
  }

  hear(value: AgentStatus): void {
    const outline = (status?: AgentStatus): string =>
      JSON.stringify([status?.problem, status?.store?.published, status?.rules.map(({ method }) => method)]);
    if (outline(value) !== outline(this.#status?.value)) this.#reportAt = 0;
    this.#status = { value, at: performance.now() };
  }

  async run(): Promise<void> {
    while (!this.isStopped) {
      const problem = await this.#round();
      this.#post({ type: 'progress', shipped: this.#outbox.shipped, waitingDumps: this.#countWaiting(), problem });
      // At random, so that a fleet does not return to the database all at once.
      const backOff = Math.min(LONGEST_PAUSE_MS, 250 * 2 ** this.#failures) * (0.5 + Math.random() / 2);
      await setTimeout(this.#failures > 0 ? backOff : ROUND_MS);
    }
    clearTimeout(this.#lease);
    await this.#database.leave(this.#job.agent.id).catch(() => {});
    await this.#database.close();
  }

  #countWaiting(): number {
    try {
      return this.#outbox.waiting.length;
    } catch {
      return 0;
    }
  }

  /** Gives what went wrong. */
  async #round(): Promise<string | undefined> {
    try {
      await this.#reportIfDue();
      const { shipped } = this.#outbox;
      await this.#outbox.shipSome();
      if (this.#outbox.shipped > shipped && (await this.#database.fit?.(this.#job.diskBytes))) {
        const message = `${this.#job.address.name} has reached limits.diskBytes, so its oldest recordings are being deleted`;
        this.#post({ type: 'warning', message });
      }
      const until = performance.now() + ROUND_MS;
      while (performance.now() >= this.#expireAt && performance.now() < until) {
        if ((await this.#database.expire()) === 0) this.#expireAt = performance.now() + EXPIRE_MS;
      }
      this.#failures = 0;
      return undefined;
    } catch (error) {
      this.#failures++;
      const isBrief = error instanceof DatabaseError && error.kind === 'busy' && this.#failures < BUSY_TRIES;
      return isBrief ? undefined : reasonOf(error);
    }
  }

  async #reportIfDue(): Promise<void> {
    const start = performance.now();
    if (!this.#status || start < this.#reportAt) return;
    const { value, at } = this.#status;
    const status: AgentStatus = start - at > BLOCKED_MS ? { ...value, state: 'unresponsive' } : value;
    const orders = await this.#database.report(this.#job.agent, storedJson(status));
    this.#reportAt = start + REPORT_MS;
    this.#pass(orders);
    clearTimeout(this.#lease);
    if (orders?.maxHosts === undefined) return;
    // A host that cannot report loses its place to the next, so it must stop by then.
    const left = start + SILENCE_SECONDS * 1000 - ROUND_MS - performance.now();
    this.#lease = globalThis.setTimeout(() => this.#pass({ ...orders, isChosen: false }), Math.max(left, 1));
  }

  #pass(orders: Orders | undefined): void {
    if (JSON.stringify(orders) !== JSON.stringify(this.#orders)) this.#post({ type: 'orders', orders });
    this.#orders = orders;
  }
}
