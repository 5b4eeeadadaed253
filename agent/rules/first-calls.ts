import type { FinishedCall } from '../target.js';
import { History } from './history.js';

/** `history: N` */
export class FirstCalls extends History {
  #kept = 0;

  protected hasRoom(): boolean {
    // Without a trigger to wait for, a call takes its place as it begins.
    return this.#kept + (this.hasTrigger ? 0 : this.underWay) < this.size;
  }

  protected add(call: FinishedCall, isTrigger: boolean): void {
    if (this.hasTrigger && (!isTrigger || this.#kept >= this.size)) return;
    if (this.hasTrigger && this.rule.take(1) === 0) {
      this.keeper.drop(this.rule, 'perMinute');
      return;
    }
    if (++this.#kept === this.size) this.rule.noteFull();
    if (this.hasTrigger) this.keepTriggered([call], 1);
    else this.keeper.keep([call], this.rule);
  }
}
