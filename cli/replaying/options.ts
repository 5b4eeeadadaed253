import type { Address } from '../../replay/debugger/address.js';

export interface Inspect {
  /** `break` is `--inspect-brk`, `cause` is `--inspect-cause`, and `attach` is `--inspect`. */
  mode: 'break' | 'cause' | 'attach';
  address: Address;
}

/** How to replay, as the command line says. */
export interface ReplayOptions {
  json: boolean;
  asRecorded: boolean;
  subject?: string;
  answers?: string;
  /** Infinity for none. */
  timeoutMs?: number;
  inspect?: Inspect;
}
