import { setTimeout as sleep } from 'node:timers/promises';
import { reasonOf } from '../../recording/dump/error.js';
import { type Address, DEFAULT_PORT, formatAddress } from '../../replay/debugger/address.js';
import { Relay } from '../../replay/debugger/relay.js';
import { Replayer, type ReplayerOptions } from '../../replay/process/replayer.js';
import { warn } from '../terminal/output.js';
import { UsageError } from '../usage-error.js';

const POLL_MS = 20;
/** A client that has connected gets this long to say that it is set up. Not every client does say so. */
const SET_UP_MS = 5000;

/** A process that replays, behind the port that debuggers attach to. They stay attached between replays. */
export class DebugTarget {
  readonly replayer: Replayer;
  readonly #relay: Relay;

  constructor(options: ReplayerOptions) {
    this.#relay = new Relay(() => this.replayer.start());
    this.replayer = new Replayer({ ...options, debugging: this.#relay });
  }

  /** Gives the URL that a client connects to. */
  async listen(address: Address): Promise<string> {
    await this.replayer.start();
    const url = await this.#relay.listen(address).catch((error) => {
      const where = formatAddress(address.host, address.port ?? DEFAULT_PORT);
      throw new UsageError(`the debugger cannot listen on ${where}: ${reasonOf(error)}`);
    });
    // Editors look for these very words.
    process.stderr.write(`Debugger listening on ${url}\nFor help, see: https://nodejs.org/en/docs/inspector\n`);
    return url;
  }

  /** Waits up to `patienceMs` for a client to connect, and then for it to set up. */
  async waitForClient(patienceMs: number, signal: AbortSignal): Promise<void> {
    const relay = this.#relay;
    if (!relay.isAttached && patienceMs > 0) {
      const limit = patienceMs === Infinity ? '' : ` for up to ${patienceMs / 1000} s`;
      warn(`waiting${limit} for a debugger to attach: use your editor, or chrome://inspect`);
    }
    for (let absent = 0, settingUp = 0; !relay.isReady && !signal.aborted; await sleep(POLL_MS)) {
      if (relay.isAttached) settingUp += POLL_MS;
      else [absent, settingUp] = [absent + POLL_MS, 0];
      if (absent > patienceMs || settingUp > SET_UP_MS) return;
    }
  }

  async close(): Promise<void> {
    await this.#relay.close();
    this.replayer.close();
  }
}
