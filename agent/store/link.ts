import path from 'node:path';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { prepareFolder } from '../../recording/dump/folder.js';
import { newId } from '../../recording/id.js';
import type { Orders } from '../../recording/store/database.js';
import { findDriver } from '../../recording/store/drivers.js';
import { waitingIn } from '../../recording/store/waiting.js';
import type { RuleFile } from '../config/rule-file.js';
import type { AgentStatus, StoreStatus } from '../control/status.js';
import { hostName } from '../host.js';
import { type Log, reasonOf } from '../log.js';
import { addressOf, appOf, destinationOf } from './destination.js';
import { Gate } from './gate.js';
import { startCourier, startThread } from './processes.js';
import type { FromShipper, Job, ToShipper } from './protocol.js';

const STATUS_MS = 1000;
/** Before a thread that could not start, or that failed, is tried again. */
const RETRY_MS = 5000;

/** What the link was made for. */
const outlineOf = ({ dumpFolder, settings }: RuleFile): string =>
  JSON.stringify([dumpFolder, settings.store, settings.app, settings.limits.diskBytes]);

/** The app's end of the way to a store. It never waits for the database. */
export class StoreLink {
  /** The latest that the store has given, unchecked. */
  orders: Orders | undefined;
  readonly status: StoreStatus = { name: 'the store', shipped: 0, waitingDumps: 0 };
  readonly app: string;
  readonly #ruleFile: RuleFile;
  readonly #log: Log;
  readonly #gate: Gate;
  #job: Job | undefined;
  #port: MessagePort | undefined;
  #nextAt = 0;

  /** The thread of the link that it `replaces` may run on for a moment. */
  constructor(ruleFile: RuleFile, log: Log, replaces?: StoreLink) {
    this.#ruleFile = ruleFile;
    this.app = appOf(ruleFile);
    this.#log = log;
    this.#gate = replaces ? replaces.#gate : new Gate();
  }

  suits(ruleFile: RuleFile): boolean {
    return ruleFile === this.#ruleFile || outlineOf(ruleFile) === outlineOf(this.#ruleFile);
  }

  tick(time: number, status: () => AgentStatus): void {
    this.#gate.open();
    for (let got = this.#receive(); got; got = this.#receive()) this.#hear(got);
    if (time < this.#nextAt) return;
    this.#nextAt = time + STATUS_MS;
    if (this.#port) this.#send(status());
    else if (!this.#attempt(() => this.#start(status))) this.#nextAt = time + RETRY_MS;
  }

  /** The rule file no longer names this store. */
  drop(): void {
    this.#send('stop');
    this.#port = undefined;
  }

  /** The process is ending. */
  end(): void {
    this.#gate.close();
    this.#attempt(() => {
      const { dumpFolder } = this.#ruleFile;
      if (!this.#job && waitingIn(dumpFolder, destinationOf(this.#ruleFile).tag).length === 0) return;
      startCourier({ ...(this.#job ?? this.#newJob()), log: this.#log.file });
    });
  }

  #start(status: () => AgentStatus): void {
    this.#job ??= this.#newJob();
    this.status.name = this.#job.address.name;
    this.#port = startThread(this.#job, status(), this.#gate, (error) => {
      this.#port = undefined;
      this.#nextAt += RETRY_MS;
      // With no thread, nothing would end this host's turn.
      if (this.orders?.maxHosts !== undefined) this.orders = undefined;
      this.#note(`the thread that ships them failed: ${reasonOf(error)}`);
    });
  }

  #newJob(): Job {
    const { root, dumpFolder: folder, environment = '', settings } = this.#ruleFile;
    const address = addressOf(this.#ruleFile);
    const { app, tag } = destinationOf(this.#ruleFile);
    findDriver(address.kind, root);
    // So that git ignores the file as it does the dumps.
    if (address.kind === 'sqlite' && path.dirname(address.file) === folder) prepareFolder(folder);
    const agent = { id: `${newId(Date.now())}-${process.pid}`, app, environment, host: hostName() };
    return { address, agent, root, folder, tag, diskBytes: settings.limits.diskBytes };
  }

  #attempt(step: () => void): boolean {
    try {
      step();
      return true;
    } catch (error) {
      this.#note(reasonOf(error));
      return false;
    }
  }

  #send(message: ToShipper): void {
    this.#port?.postMessage(message);
  }

  #receive(): FromShipper | undefined {
    return this.#port && receiveMessageOnPort(this.#port)?.message;
  }

  #hear(message: FromShipper): void {
    if (message.type === 'orders') this.orders = message.orders;
    else if (message.type === 'warning') this.#log.warn(message.message);
    else {
      this.status.shipped = message.shipped;
      this.status.waitingDumps = message.waitingDumps;
      this.#note(message.problem);
    }
  }

  /** One line as an outage begins, and one as it ends. */
  #note(problem: string | undefined): void {
    const before = this.status.problem;
    this.status.problem = problem;
    if (problem && !before) this.#log.info(`warning: recordings wait in ${this.#ruleFile.dumpFolder}: ${problem}`);
    if (before && !problem) this.#log.info(`shipping to ${this.status.name} again`);
  }
}
