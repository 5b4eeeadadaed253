import type { Mistake } from '../agent/config/shape.js';
import type { AgentStatus } from '../agent/control/status.js';
import type { Publication } from '../recording/store/fleet.js';
import type { Listed, Store } from '../recording/store/store.js';
import type { Address } from '../replay/debugger/address.js';
import type { Replayer, ReplayerOptions } from '../replay/process/replayer.js';

export interface Debuggee {
  readonly replayer: Replayer;
  listen(address: Address): Promise<string>;
  waitForClient(patienceMs: number, signal: AbortSignal): Promise<void>;
  close(): Promise<void>;
}

/** What the command gives the viewer. */
export interface Surroundings {
  /** Of the working tree. */
  root: string;
  store: Store;
  /** As the store has just listed them. */
  entries: Listed[];
  /** Replays run the source that the dump holds. Only the command line can say so. */
  asRecorded: boolean;
  debugAddress: Address;
  newDebuggee(options: ReplayerOptions): Debuggee;
  agents(): Promise<AgentStatus[]>;
  mistakesIn(publication: Publication): Mistake[];
  publish(publication: Publication): Promise<void>;
}
