import type { FunctionName, ModuleName } from '../instrument/names.js';
import type { Matching } from '../recording/events.js';
import type { Outcome, Recording } from '../recording/recording.js';

/** `params` are the names of its parameters, with '' for one that is a pattern. */
export type OwnFunction = FunctionName & { params?: string[] };

/** A call whose recording has ended. Most are thrown away, so nothing is encoded until it is kept. */
export interface FinishedCall {
  outcome: Outcome;
  /** Whether the rule's `exception` matched: what was thrown, or with `caught`, what the code caught. */
  matched: boolean;
  durationMs: number;
  /** Roughly what it takes in a dump. In memory it takes a few times that, and keeps the app's objects alive. */
  bytes: number;
  encode(): Recording;
}

/** One function under one rule, with its own history and concurrency. */
export interface Target {
  /** `file::name`, as `list` shows it. */
  readonly method: string;
  /** Infinity for no limit. */
  readonly depth: number;
  readonly additivity: boolean;
  readonly caught: boolean;
  /**
   * Whether to record the call that is beginning. Each `true` is followed by one `finish` or `abandon`.
   * A constructor whose class has fields is asked before its arguments are known.
   */
  admit(args?: ArrayLike<unknown>): boolean;
  /**
   * Set where the rule names own functions to impersonate at any depth. `classes` are the names of the class
   * that the function is called on or constructs, and of its base classes.
   */
  readonly impersonates?: (module: ModuleName, fn: OwnFunction, classes: string[]) => Matching | undefined;
  /** Whether a thrown value matches the rule's `exception`. Only `computed` may run code of the app's. */
  matches(thrown: unknown, computed?: (error: unknown) => string | undefined): boolean;
  finish(call: FinishedCall): void;
  abandon(): void;
}

/** What the recorder needs from the rest of the agent. */
export interface Host {
  /** The absolute path of the root. */
  readonly root: string;
  readonly recordCallerSnapshot: boolean;
  readonly livePackages: readonly string[];
  readonly limits: { readonly recordingBytes: number; readonly durationMs: number };
  /** The targets of a function in own code. The same function gives the same targets each time. */
  targetsOf(module: ModuleName, fn: OwnFunction): Target[];
  /** Says each message once. */
  warn(message: string): void;
}

/** What the rest of the agent needs from the recorder. */
export interface Recorder {
  /** Gives a function that behaves as a package's export does, and records its calls for the targets. */
  wrapExport<F extends (...args: never[]) => unknown>(original: F, targets: Target[]): F;
  /** Tells of a live package's exports, as it loads. */
  addLivePackage(name: string, exports: unknown): void;
  /** The rules have changed: asks for the targets of every loaded function again. */
  retarget(): void;
  /** An uncaught exception is about to end the process. */
  crashing(error: unknown): void;
  /** Ends every recording that is under way. `drained` says that the event loop ran out of work. */
  endAll(drained: boolean): void;
}
