import { reasonOf } from '../agent/log.js';
import type { FinishedCall, Target } from '../agent/target.js';
import type { Recording } from '../recording/recording.js';
import type { Thing } from '../recording/things.js';
import { log } from './log.js';
import type { AnyFunction, Settings } from './options.js';
import { parametersOf } from './parameters.js';
import { noteForms } from './types.js';
import { keep, masked, recorderOf } from './workplace.js';

export const methodOf = (id: string): string => `seam::${id}`;

/** One recorded call of a seam's function. Whatever fails here is warned of, and the call goes on. */
export class Take {
  readonly #forms = new Map<unknown, Thing['encoded']>();
  #fn: AnyFunction | undefined;
  #given: unknown[] = [];
  #finished: FinishedCall | undefined;
  #use: ((call: FinishedCall) => void) | undefined;

  constructor(
    private readonly id: string,
    private readonly settings: Settings,
  ) {}

  call(fn: AnyFunction, self: unknown, args: unknown[]): unknown {
    this.#fn = fn;
    this.#given = [self, ...args];
    const recorder = this.#attempt(() => {
      noteForms(this.#forms, this.#given, 'first');
      return recorderOf(this.settings);
    });
    const target: Target = {
      method: methodOf(this.id),
      depth: Infinity,
      additivity: true,
      caught: false,
      isAmple: true,
      admit: () => true,
      matches: () => false,
      abandon: () => {},
      finish: (call) => {
        this.#finished = call;
        this.#use?.(call);
      },
    };
    return recorder ? recorder.recordCall(target, fn, self, args) : Reflect.apply(fn, self, args);
  }

  /** The call has given its result. */
  ended(result: unknown): void {
    this.#attempt(() => noteForms(this.#forms, [...this.#given, result], 'last'));
  }

  /** Calls back at once, unless the call was given a callback and is still followed. Call it once. */
  whenRecorded(use: (recording: Recording) => void): void {
    this.#use = (call) =>
      this.#attempt(() => {
        const recording = call.encode(this.#forms);
        recording.body.root.params ??= this.#fn && parametersOf(this.#fn);
        use(recording);
      });
    if (this.#finished) this.#use(this.#finished);
  }

  #attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      const reason = (error as Error)?.name === 'RuleFileError' ? reasonOf(error) : masked(reasonOf(error));
      log(this.settings, 'warn', `a call of the seam ${this.id} is not recorded: ${reason}`, true);
      return undefined;
    }
  }

  /** Writes it, and gives its id where that has happened by now. */
  keep(mismatch?: string): string | undefined {
    let id: string | undefined;
    this.whenRecorded((recording) => {
      recording.summary.mismatch = mismatch;
      if (keep(recording, this.settings)) id = recording.summary.id;
    });
    return id;
  }
}
