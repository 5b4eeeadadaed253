// biome-ignore lint/suspicious/noExplicitAny: users' callbacks declare the types of their own values
type Value = any;
export type AnyFunction = (this: Value, ...args: Value[]) => Value;

/** Is told the seam's id, the arguments, and the result or the error. */
export type Hook = (id: string, args: Value[], outcome: Value) => unknown;
export type LogLevel = 'debug' | 'info' | 'warn' | 'error' | 'silent';

/** What `configure` takes. */
export interface Settings {
  /** Call `old`, and record it. */
  recordCalls?: boolean;
  /** Call `old`, then `new`, and compare how they end. */
  callBoth?: boolean;
  /** Under the preload: call `old`, and replay `new` against what that did. */
  shadow?: boolean;
  /** Call `new`, and where that throws, `old`. */
  fallbackOnError?: boolean;
  /** Call `old`, whatever else is set. */
  disable?: boolean;
  /** Throw a ResultMismatchError. It is true for `callBoth`, unless `returnOldOnResultMismatch` is set. */
  raiseOnResultMismatch?: boolean;
  returnOldOnResultMismatch?: boolean;
  /** Whether two results are alike. It gets the old or recorded one first. */
  comparator?: 'fields' | 'string' | ((expected: Value, actual: Value) => unknown);
  /** Paths that may differ, such as `**.updatedAt`. */
  ignore?: string[];
  /** Errors that are part of the function's contract: classes, names or codes. */
  expectedErrorTypes?: (string | (abstract new (...args: Value[]) => unknown))[];
  /** Give each function a deep copy of the arguments. */
  dupArgs?: boolean;
  afterOld?: Hook;
  afterNew?: Hook;
  onOldError?: Hook;
  onNewError?: Hook;
  afterSubject?: Hook;
  onSubjectError?: Hook;
  /** The folder for the dumps. By default that of the rule file, or `.seam`. */
  recordDumpLocation?: string;
  logLevel?: LogLevel;
  logFile?: string;
  /** Gets each line in place of stderr. */
  logger?: (level: LogLevel, message: string) => unknown;
  /** For `verify`: stop at the first failure. */
  failFast?: boolean;
  maxCalls?: number;
  maxTimeMs?: number;
  /** How many failures the report shows. */
  maxMessages?: number;
  order?: 'shuffled' | 'recorded';
  seed?: number;
  /** For `verify`: compare only what is returned or thrown. */
  resultsOnly?: boolean;
}

export interface SeamOptions<F extends AnyFunction = AnyFunction> extends Settings {
  old: F;
  new?: (this: ThisParameterType<F>, ...args: Parameters<F>) => ReturnType<F>;
}

export interface VerifyOptions extends Settings {
  /** By default the seam's `new`, or its `old`. */
  subject?: AnyFunction;
  /** Only these recordings. */
  id?: string | string[];
}
