import type { FunctionName, ModuleName } from '../instrument/names.js';
import type { Matching } from '../recording/events.js';
import type { Exchange } from '../recording/exchange.js';
import type { Outcome, Recording } from '../recording/recording.js';
import type { Thing } from '../recording/things.js';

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
  /** `encoded` is what a seam knows of the objects whose types the user has registered. */
  encode(encoded?: Map<unknown, Thing['encoded']>): Recording;
}

/** One function under one rule, with its own history and concurrency. */
export interface Target {
  /** `file::name`, as `list` shows it. */
  readonly method: string;
  /** Infinity for no limit. */
  readonly depth: number;
  readonly additivity: boolean | 'auto';
  readonly caught: boolean;
  /** Other code is to run on its recordings, so they copy data ahead of any read, however many there are. */
  readonly isAmple?: boolean;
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
  /** Whether a response's status matches the rule's `status`. */
  matchesStatus?(status: number): boolean;
  finish(call: FinishedCall): void;
  abandon(): void;
}

/** A request and its response, as they pass. */
export interface Traffic {
  readonly request: object;
  readonly response: object;
  /** Of the bodies, so far. */
  readonly bytes: number;
  /** Undefined until the response has begun. */
  readonly status: number | undefined;
  /** What the status would be if the response began now. */
  readonly statusToBe: number | undefined;
  /** The connection is gone. */
  readonly isClosed: boolean;
  /** Nothing more is to be kept of it. */
  stop(): void;
  exchange(): Exchange;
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
  /** Records a request that is about to be served, for targets that have admitted it. Gives what to call once it is answered. */
  serve(traffic: Traffic, targets: { target: Target; method: string }[]): () => void;
  /** Tells of a request and a response that are not recorded, so that their handlers are taken for no other's. */
  disown(objects: object[]): void;
  /** A request is about to emit an event. */
  enterEventOf(request: object): void;
  /** Makes a call, and records it for a target that admits every call: whole if the function is own code, else what goes in and out. */
  recordCall(target: Target, fn: (...args: never[]) => unknown, self: unknown, args: unknown[]): unknown;
  /** Where a function of own code is. */
  placeOf(fn: object): { file: string; name: string; line: number; text: string } | undefined;
  /** Tells of a live package's exports, as it loads. */
  addLivePackage(name: string, exports: unknown): void;
  /** The rules have changed: asks for the targets of every loaded function again. */
  retarget(): void;
  /** An exception, or else an unhandled rejection, has reached the event loop. */
  uncaught(error: unknown, isException: boolean): void;
  /** An uncaught exception is about to end the process. */
  crashing(error: unknown): void;
  /** Ends every recording that is under way. `drained` says that the event loop ran out of work. */
  endAll(drained: boolean): void;
}
