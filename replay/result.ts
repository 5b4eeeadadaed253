import type { Outcome } from '../recording/recording.js';

/** One way in which a replay departed from its recording. Values are rendered, as text of one or more lines. */
export interface Difference {
  kind: /** It returned or threw something else. */
    | 'outcome'
    /** It made a recorded outside call with other arguments. */
    | 'arguments'
    | 'new-call'
    | 'missing-call'
    /** It swapped two calls that depend on each other. */
    | 'order'
    /** It got past the recorded failure, to an outside call that the failed call never reached. */
    | 'progress'
    /** It left `this`, an argument or a variable changed in another way. */
    | 'state'
    /** It gave the outside another answer from a callback or a promise. */
    | 'callback'
    | 'exit'
    | 'timeout'
    /** The function is gone from the source, or the source does not compile. */
    | 'source'
    /** The recording lacks what the code needs. This kind makes a replay incomplete. */
    | 'unrecorded';
  /** One sentence. */
  message: string;
  /** In the user's source, after any source map. `file` is relative to the root. */
  where?: { file: string; line: number; text: string };
  recorded?: string;
  actual?: string;
  /** The last events before it, oldest first, one line each. */
  before: string[];
}

export interface ReplayResult {
  status: 'same' | 'different' | 'incomplete';
  /** `outcome`, `value` and `error` are what this run of the code produced. */
  outcome: Outcome;
  /** As JSON.stringify gives it, where it can. */
  value?: unknown;
  /** The value for a person to read. */
  shown?: string;
  error?: { name: string; message: string; stack?: string };
  differences: Difference[];
  /** Files whose source has changed since the recording. */
  changedFiles: string[];
  /** Anything else that the reader should know, one sentence each. */
  notes: string[];
}

export interface ReplayRequest {
  /** The absolute path of the working tree's root. */
  root: string;
  /** Run the source stored in the dump. */
  asRecorded: boolean;
  /** A debugger is attached: pause at the function's first statement, or only at breakpoints. */
  debug?: 'break' | 'attach';
}

/** Where the replayed code's console output goes. */
export type Print = (stream: 'stdout' | 'stderr', text: string) => void;
