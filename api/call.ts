import { reasonOf } from '../agent/log.js';
import { copyOf } from './copy.js';
import type { Outcome } from './errors.js';
import { log } from './log.js';
import { type Mismatch, mismatchError, shown } from './mismatch.js';
import type { AnyFunction } from './options.js';
import { after, type Eventual, isExpected, outcomeOf } from './outcome.js';
import { parametersOf } from './parameters.js';
import type { Resolved } from './settings.js';
import type { Take } from './take.js';
import { masked } from './workplace.js';

export interface Functions {
  old: AnyFunction;
  new: AnyFunction | undefined;
}

const HOOKS = { old: ['afterOld', 'onOldError'], new: ['afterNew', 'onNewError'] } as const;

/** One call of a seam that has a mode or a hook. */
export class SeamCall {
  constructor(
    readonly id: string,
    readonly functions: Functions,
    readonly settings: Resolved,
    readonly self: unknown,
    readonly args: unknown[],
  ) {}

  /** The caller may change its arguments while the first function is still waiting, so both copies are made at once. */
  arguments(): unknown[] {
    return this.settings.dupArgs ? copyOf(this.args) : this.args;
  }

  run(which: keyof Functions, args: unknown[], take?: Take): Eventual<Outcome> {
    const fn = this.functions[which] as AnyFunction;
    const outcome = outcomeOf(() => (take ? take.call(fn, this.self, args) : Reflect.apply(fn, this.self, args)));
    return after(outcome, (ended) => {
      take?.ended(ended.value);
      this.tell(which, ended);
      return ended;
    });
  }

  tell(which: keyof Functions, { threw, value }: Outcome): void {
    const name = HOOKS[which][Number(threw)];
    const hook = this.settings[name];
    if (!hook || (threw && isExpected(value, this.settings))) return;
    void after(
      outcomeOf(() => hook(this.id, this.args, value)),
      (ended) => ended.threw && this.warn(`its ${name} threw: ${reasonOf(ended.value)}`),
    );
  }

  /** Masks a text that may quote the arguments. */
  masked(text: string): string {
    for (const fn of [this.functions.old, this.functions.new]) {
      const names = fn ? parametersOf(fn) : [];
      // The masker remembers the secrets that it has just been shown.
      masked(this.args.map((arg, i) => `${names[i] ?? ''}: ${shown(arg)}`).join('\n'));
    }
    return masked(text);
  }

  warn(message: string): void {
    log(this.settings, 'warn', `the seam ${this.id}: ${this.masked(message)}`, true);
  }

  /** Throws where the settings ask for that, and else logs it. */
  mismatch(mismatch: Omit<Mismatch, 'seam' | 'args'>, raises: boolean): void {
    const error = mismatchError({ ...mismatch, seam: this.id, args: this.args }, (text) => this.masked(text));
    if (raises) throw error;
    log(this.settings, 'warn', error.message.split('\n').slice(0, -1).join(' ').replace(/ {2,}/g, ' '));
  }

  get raises(): boolean {
    const { raiseOnResultMismatch, returnOldOnResultMismatch, callBoth } = this.settings;
    return raiseOnResultMismatch ?? (callBoth === true && !returnOldOnResultMismatch);
  }
}
