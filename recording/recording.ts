import type { Event } from './events.js';
import type { Exchange } from './exchange.js';
import type { State, Thing } from './things.js';
import type { Value } from './values.js';

export type Outcome = 'returned' | 'threw' | 'unfinished';

/** The error behind a failure. */
export interface Cause {
  name: string;
  message: string;
  /** The innermost place in the user's source on its way, from the root. */
  file?: string;
  line?: number;
  /** The package that raised it, where that is not own code. */
  package?: string;
}

/** A line of a stack, in the user's terms. `file` is from the root, or in a package, `node_modules/name/…`. */
export interface StackFrame {
  name: string;
  file: string;
  line: number;
}

/** What `list` shows. A dump stores it apart from the body, so that listing decodes nothing else. */
export interface Summary {
  id: string;
  method: string;
  /** Milliseconds since 1970, with a fraction. It rises strictly within one thread. */
  startedAt: number;
  durationMs: number;
  pid: number;
  threadId: number;
  outcome: Outcome;
  error?: { name: string; message: string };
  /** It threw, matched its rule's `exception`, answered with a status from 500, or ended the process. */
  failed?: true;
  cause?: Cause;
  /** The W3C trace that a request belongs to. */
  traceId?: string;
  /** Why the recording lacks part of the call. */
  cut?: string;
  /** The value of SEAM_ENV in the recorded process. */
  environment?: string;
  /** The name of the machine, or the value of SEAM_HOST. */
  host?: string;
  /** The rule file's `app`. */
  app?: string;
  /** How a seam's new function departed from this call of its old one. */
  mismatch?: string;
  /** Set where the body holds an exchange. One that was `proxied`, or for which no own code ran, is `codeless`. */
  http?: { method: string; url: string; status?: number; proxied?: true; codeless?: true };
}

/** How a file that is not plain JavaScript became the code that ran, so that replay can do it again. */
export interface Toolchain {
  name: string;
  options?: Record<string, string | number | boolean>;
}

/** A file of own code. A dump stores each once, however many recordings use it. */
export interface Source {
  /** Names this content. */
  hash: string;
  /** The file that Node loaded, from the root, with forward slashes. In a package: `node_modules/name/…`. */
  file: string;
  format: 'commonjs' | 'module';
  /** The JavaScript that ran, before it was rewritten. */
  code: string;
  /** The source map of `code`, as JSON. Its `sources` are written as `file` is, and it has `sourcesContent`. */
  map?: string;
  /** Set where `file` on disk is not `code`, but was compiled to it while it loaded. */
  toolchain?: Toolchain;
  /** Where secrets were replaced by stand-ins, by text: `code` under `''`, and each of the map's sources by its name. */
  masked?: Record<string, Span[]>;
}

export type Span = [start: number, end: number];

export interface ModuleUse {
  /** The hash of its source. */
  source: string;
  /** For each specifier that it imports and that is own code, an index into the recording's modules. */
  imports?: Record<string, number>;
}

/** One run of an own function: a node of the call tree. */
export interface FrameRecord {
  name: string;
  module: number;
  /** The file and line where the function is, after any source map. */
  file: string;
  line: number;
  /** The frame that called it or made it, or -1. */
  parent: number;
  /** How many events there were when it began. */
  event: number;
}

/** The recorded call itself. */
export interface RootCall {
  /**
   * - `iterate` is a generator: `callback` events drive it, and `made` stands for it.
   * - `serve` is a request: it has no target, and `callback` events call its own middleware and handlers.
   * - `exchange` is a request that passed through the mock server's proxy, and holds no code.
   */
  how: 'call' | 'new' | 'iterate' | 'serve' | 'exchange';
  target: Value;
  /** For `new`, this is `new.target`. */
  self: Value;
  args: Value[];
  /** The names of the parameters. A pattern has none. */
  params?: string[];
  made?: number;
  /** The outcome is what the returned promise settled with. */
  awaited?: true;
  /** The call returned before it used its callback, and the recording went on until it did. */
  followed?: true;
  /** A seam recorded it without rewriting: it has no target and no events, only what went in and came out. */
  unobserved?: true;
  /** The exception left neither the function nor a handler, but a callback or a promise that nothing waited for. */
  uncaught?: true;
}

export interface Body {
  node: string;
  timeZone: string;
  locale: string;
  modules: ModuleUse[];
  things: Thing[];
  root: RootCall;
  exchange?: Exchange;
  events: Event[];
  frames: FrameRecord[];
  /** What was returned or thrown. Missing where the call is unfinished. */
  result?: Value;
  /** How many events there were when the error that ended the call, or that the rule caught, first appeared. */
  failedAt?: number;
  /** The error that the summary's `cause` describes. */
  cause?: {
    value: Value;
    /** Innermost first. */
    frames: StackFrame[];
    /**
     * `caught`: the rule counts it as a failure wherever it is caught. `uncaught`: it reached the event loop.
     * `outside`: it did so from a package, while this call alone was under way, and own code never met it.
     */
    how?: 'caught' | 'uncaught' | 'outside';
    /** The thing that emitted it as an `'error'` event, to no listener. */
    emitter?: number;
  };
  /** The last state of each thing whose state changed. */
  finals: [thing: number, state: State][];
  /** The stacks that the code read from errors of its own. */
  stacks: Value[];
  /** The own functions that ran inside, as [module, function] pairs. */
  ran: [module: number, index: number][];
  livePackages: string[];
  /** Set where secrets were replaced by stand-ins: what they were found as, such as `password` or `a card number`. */
  masked?: string[];
  /** Their stand-ins, so that a report can tell whether one is in a difference. */
  standIns?: string[];
  /** They are all in the source, and none in the data. */
  maskedInSource?: true;
}

export interface Recording {
  summary: Summary;
  body: Body;
  /** In the order of `body.modules`. */
  sources: Source[];
}
