// What the app's thread tells the thread and the process that ship for it. All of it is plain data.
import type { Address } from '../../recording/store/address.js';
import type { Agent, Orders } from '../../recording/store/database.js';
import type { Tag } from '../../recording/store/waiting.js';
import type { AgentStatus } from '../control/status.js';
import type { LogFile } from '../log.js';

/** The courier gets its job in this variable, since anyone can read a process's arguments. */
export const JOB_VARIABLE = 'SEAM_COURIER_JOB';

export interface Job {
  address: Address;
  agent: Agent;
  root: string;
  folder: string;
  tag: Tag;
  diskBytes: number;
}

export interface CourierJob extends Job {
  log: LogFile | undefined;
}

export type ToShipper = AgentStatus | 'stop';

export type FromShipper =
  | { type: 'progress'; shipped: number; waitingDumps: number; problem?: string }
  | { type: 'orders'; orders: Orders | undefined }
  | { type: 'warning'; message: string };
