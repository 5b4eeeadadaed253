import type { Cause, Outcome } from '../recording/recording.js';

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

/** Something that changed code asked of the outside, and got with no recorded answer. */
export interface Assumption {
  kind: 'clock' | 'random' | 'call' | 'package' | 'answer';
  /** One line: `db.query('commit')`. */
  text: string;
  where?: { file: string; line: number };
}

export interface ReplayResult {
  status: 'same' | 'different' | 'incomplete';
  /**
   * Set where the recorded call failed. `gone`: the code ran to its end, and did not fail. `remains`: it failed by the
   * same cause. `other`: it failed by another. `unknown`: the replay stopped before it could tell.
   */
  failure?: 'gone' | 'remains' | 'other' | 'unknown';
  /** The cause of the recorded failure. */
  cause?: Cause;
  /** Where `failure` is `remains` or `other`: the error that this run failed by, at its place in today's source. */
  causeNow?: Cause;
  /** In the order of the run. Left out where there is nothing. */
  assumed?: Assumption[];
  /** For a request: its status, where this run tells that. */
  response?: { status: number };
  /** Where the replay stopped for want of an answer: the text of a module for `--answers`, to start from. */
  answersFile?: string;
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
  /** With `exact`, where a run that differs came to its end: a digest of all that it did otherwise. */
  behaviour?: string;
  /** With `withRecorded`: the recorded call, as JSON.stringify gives it where it can. */
  recorded?: { args: unknown[]; value: unknown };
  coverage?: Coverage;
  travel?: Travel;
}

/**
 * A probe is a statement or a branch, named by its place in the user's source: `src/a.js:12:4`. That of a branch
 * within a line, or of an `else` that is not written, ends in `?`.
 */
export interface Coverage {
  reached: string[];
  /** The probes of the functions that ran, and of those that they name. Each is given once in a batch of replays. */
  known: string[];
}

/** The state just before a statement, or as a function ends. */
export interface Step {
  file: string;
  line: number;
  /** An index into the frames. */
  frame: number;
  /** The variables in reach, each with an index into the texts. */
  variables: [name: string, text: number][];
  /** Set as the function returns. */
  returns?: number;
  /** The latest of the recording's events that has been replayed, or -1. */
  event: number;
}

/** Every step of one replay, to go back and forth in. */
export interface Travel {
  /** The text of each file, as the user wrote it. */
  files: Record<string, string>;
  /** Each run of a function. `parent` is the frame that was running as it began, or -1. */
  frames: { name: string; parent: number }[];
  /** Values, as a person reads them. */
  texts: string[];
  steps: Step[];
  /** There were more steps than these. */
  cut?: true;
}

/** A function in the working tree. `file` is from the root, and `name` is as in a rule. */
export interface FunctionPlace {
  file: string;
  name: string;
  /** Tells it from others of that name. Where this is given, a function that it does not single out is not found. */
  line?: number;
  /** Its own text, which does that too. */
  text?: string;
}

/** What counts as a difference, where that is less than all. */
export interface Comparing {
  /** Only what the call returns or throws. */
  resultsOnly?: boolean;
  /** Paths such as `**.updatedAt`. */
  ignore?: string[];
  /**
   * `fields` takes no heed of classes. `string`, and an exported function of the user's, judge the result.
   * With `caller`, any two returned values are alike, and are left to whoever asked for the replay.
   */
  by?: 'fields' | 'string' | 'caller' | FunctionPlace;
}

export interface ReplayRequest {
  /** The absolute path of the working tree's root. */
  root: string;
  /** Run the source stored in the dump. */
  asRecorded: boolean;
  /** A debugger is attached: pause at the function's first statement, or only at breakpoints. */
  debug?: 'break' | 'attach';
  /** Call this in place of the recorded function. */
  subject?: FunctionPlace;
  /** The absolute path of the user's module that answers the calls which the recording cannot. */
  answers?: string;
  /** By the id of a recording: the answers that `verify --accept` kept with it, as JSON. */
  keptAnswers?: Record<string, string>;
  comparing?: Comparing;
  /** Show values whole, and give a result its `behaviour`. */
  exact?: boolean;
  /** Leave `value` and `shown` out of a result that is the same. */
  brief?: boolean;
  withRecorded?: boolean;
  /** Give each result its `coverage`, or its `travel`. */
  probes?: 'coverage' | 'travel';
}

/** Where the replayed code's console output goes. */
export type Print = (stream: 'stdout' | 'stderr', text: string) => void;
