import type { FinishedCall } from '../target.js';
import { History } from './history.js';
import { StormGuard } from './storm.js';
import { CallWindow } from './windows.js';

/** `history: -N` */
export class LastCalls extends History {
  readonly #window = new CallWindow(this.keeper.windows, this.rule, this.size);
  /** The newest window that a storm has kept from the disk. Its failure may be the one that ends the process. */
  readonly #newestDropped = new CallWindow(this.keeper.windows, this.rule, this.size);
  /** A rule that sets its own pace needs no guard. */
  readonly #storm = this.rule.settings.perMinute === Infinity ? new StormGuard() : undefined;
  #isRetired = false;

  protected hasRoom(): boolean {
    return true;
  }

  /** The rule has left the rule file. What it would have written at the end is written now. */
  retire(): void {
    this.#isRetired = true;
    const calls = this.#window.empty();
    if (!this.hasTrigger) this.keeper.keep(calls, this.rule);
  }

  protected add(call: FinishedCall, isTrigger: boolean): void {
    const { keeper } = this;
    const window = this.#window;
    if (!this.hasTrigger && call.outcome === 'unfinished' && keeper.isEnding) {
      // Written beside the window, so that it pushes no finished call out.
      keeper.keep([call], this.rule);
      return;
    }
    window.push(call);
    if (isTrigger) this.#write();
    if (this.#isRetired) this.retire();
    else if (!this.hasTrigger && window.length === 1) keeper.hold(window);
    keeper.windows.trim(window);
  }

  #putAside(): void {
    for (const call of this.#window.empty()) this.#newestDropped.push(call);
    this.keeper.hold(this.#newestDropped);
  }

  #write(): void {
    const { keeper, rule } = this;
    const allowed = this.#storm?.allows() === false ? 0 : rule.take(this.#window.length);
    if (this.#newestDropped.empty().length > 0) keeper.drop(rule, 'storm');
    if (allowed === 0) {
      if (this.#storm) this.#putAside();
      else keeper.drop(rule, 'perMinute');
      return;
    }
    const calls = this.#window.empty();
    this.#storm?.spend(calls, keeper.diskBytes);
    this.keepTriggered(calls, allowed);
  }
}
