import type { Recording } from '../../recording/recording.js';
import { classOf, digestOf, traitsOf } from '../../recording/traits.js';
import type { FinishedCall } from '../target.js';
import { History } from './history.js';
import { RECORD_BYTES } from './storm.js';

const { random } = Math;
/** Each time that this much has been looked at, the share of calls that are looked at halves. */
const HALVING_BYTES = 8_000_000;
/** The share of limits.diskBytes that one function may take in one run. */
const DISK_SHARE = 1 / 50;
/** A place with more traits than this holds ids or free text, so that one more says nothing. */
const MOST_TRAITS = 48;
const MOST_PLACES = 2000;
const MOST_ARGUMENTS = 8;

class Seen {
  readonly #places = new Map<string | number, Set<string>>();

  /** Gives whether the trait is new. */
  add(place: string | number, trait: string): boolean {
    if (!this.#places.has(place) && this.#places.size < MOST_PLACES) this.#places.set(place, new Set());
    const traits = this.#places.get(place);
    if (!traits || traits.size >= MOST_TRAITS || traits.has(trait)) return false;
    traits.add(trait);
    return true;
  }
}

/** `history: N` with `varied`. Half of the room is for any distinct call, and the rest for those with a new trait. */
export class VariedCalls extends History {
  readonly isAmple = true;
  readonly #digests = new Set<string>();
  readonly #traits = new Seen();
  readonly #arguments = new Seen();
  #keptBytes = 0;
  #seenBytes = 0;
  #share = 1;
  #used = 0;

  protected hasRoom(): boolean {
    return this.#used < 1;
  }

  protected override isWorthSeeing(args: ArrayLike<unknown> = []): boolean {
    let isNew = false;
    for (let i = 0; i < args.length && i < MOST_ARGUMENTS; i++) {
      if (this.#arguments.add(i, classOf(args[i]))) isNew = true;
    }
    return isNew || random() < this.#share;
  }

  protected add(call: FinishedCall, isTrigger: boolean): void {
    if (!this.hasRoom() || (this.hasTrigger && !isTrigger)) return;
    this.#seenBytes += call.bytes + RECORD_BYTES;
    this.#share = 2 ** -Math.floor(this.#seenBytes / HALVING_BYTES);
    let recording: Recording;
    try {
      recording = call.encode();
    } catch {
      this.keeper.drop(this.rule, 'failure');
      return;
    }
    if (!this.#isNew(recording)) return;
    if (this.hasTrigger && this.rule.take(1) === 0) {
      this.keeper.drop(this.rule, 'perMinute');
      return;
    }
    this.#keptBytes += call.bytes + RECORD_BYTES;
    this.#used = Math.max(this.#digests.size / this.size, this.#keptBytes / (this.keeper.diskBytes * DISK_SHARE));
    if (!this.hasRoom()) this.rule.noteFull();
    const { outcome, matched, durationMs, bytes } = call;
    const kept = [{ outcome, matched, durationMs, bytes, encode: () => recording }];
    if (this.hasTrigger) this.keepTriggered(kept, 1);
    else this.keeper.keep(kept, this.rule);
  }

  #isNew({ summary, body }: Recording): boolean {
    let hasNewTrait = this.#traits.add('outcome', summary.error?.name ?? summary.outcome);
    for (const [place, trait] of traitsOf(body)) if (this.#traits.add(place, trait)) hasNewTrait = true;
    if (!hasNewTrait && this.#used >= 0.5) return false;
    const { size } = this.#digests;
    return this.#digests.add(digestOf(body)).size > size;
  }
}
