// What the command and the process that replays for it say to each other.
import type { Place } from '../../recording/dump/format.js';
import type { Arising, Moment } from '../engine/looking/cause.js';
import type { Difference, ReplayRequest, ReplayResult } from '../result.js';

/** Reports are lines of JSON, written synchronously: they must arrive even if the next statement never ends. */
export const REPORT_FD = 3;
/** The lifeline leads to a thread of the child's, which still listens while the main thread is stuck. */
export const LIFELINE_FD = 4;

/** A place in a script, counted from 0. */
export interface Position {
  url: string;
  /** Tells the script from others that were compiled from the same file. */
  hash?: string;
  line: number;
  column: number;
}

/** What the parent asks over the lifeline, one character each. The answer is a line of JSON. */
export const ASK_USAGE = 'u';
export const ASK_STACK = 's';

/** What the replay that is under way has used. */
export interface Usage {
  /** Processor time, without that of loading and compiling. */
  usedMs: number;
  isPreparing: boolean;
}

/** How the code of a replay differs from the recorded code. */
export interface Edits {
  changedFiles: string[];
  /** Where the recorded function is now. */
  where: Difference['where'];
}

/** From the parent, over Node's IPC channel. The child reads each recording from the dump itself. */
export type Order =
  | { type: 'sources'; sources: [key: string, place: Place][] }
  /** `cause` has the replay find the moment at which the cause arises, or pause at the one that was found. */
  | { type: 'replay'; places: Place[]; request: ReplayRequest; cause?: 'find' | Moment }
  /** The answer to `before-call`. */
  | { type: 'call' };

export type Report =
  /** `inspector` is the address of the child's inspector, where that is open. */
  | { type: 'ready'; inspector?: string }
  | { type: 'print'; stream: 'stdout' | 'stderr'; text: string }
  /** Comes ahead of the result, which a replay that hangs or dies never gives. Unchanged code has none. */
  | { type: 'edited'; edits: Edits }
  | { type: 'before-call'; position: Position }
  | { type: 'arising'; arising: Arising }
  | { type: 'result'; result: ReplayResult }
  /** The recording could not be read, or the engine failed. The child takes no further order. */
  | { type: 'failed'; message: string };
