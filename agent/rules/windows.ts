import type { FinishedCall } from '../target.js';
import type { ActiveRule } from './active-rule.js';

/** Roughly what a finished call holds in memory. */
export function memoryOf(call: FinishedCall): number {
  // A whole number, so that sums of it return to exactly 0.
  return Math.ceil(call.bytes) * 4 + 6000;
}

interface Link {
  call: FinishedCall;
  next: Link | undefined;
}

/** The windows of one thread that hold a call, within one budget of memory. */
export class Windows {
  readonly filled = new Set<CallWindow>();
  bytes = 0;
  readonly #budget: () => number;
  readonly #onDrop: (rule: ActiveRule) => void;

  constructor(budget: () => number, onDrop: (rule: ActiveRule) => void) {
    this.#budget = budget;
    this.#onDrop = onDrop;
  }

  /** Large windows give way, so that a busy function cannot push out the few calls of a quiet one. */
  trim(grown: CallWindow): void {
    while (this.bytes > this.#budget() && this.filled.size > 0) {
      const isLarge = grown.bytes * this.filled.size >= this.bytes;
      const largest = isLarge ? grown : [...this.filled].reduce((a, b) => (b.bytes > a.bytes ? b : a));
      largest.shift();
      this.#onDrop(largest.rule);
    }
  }
}

/** The last calls of one function, oldest first. */
export class CallWindow {
  readonly rule: ActiveRule;
  length = 0;
  bytes = 0;
  readonly #all: Windows;
  readonly #size: number;
  #oldest: Link | undefined;
  #newest: Link | undefined;

  constructor(all: Windows, rule: ActiveRule, size: number) {
    this.#all = all;
    this.rule = rule;
    this.#size = size;
  }

  push(call: FinishedCall): void {
    const link: Link = { call, next: undefined };
    if (this.#newest) this.#newest.next = link;
    else {
      this.#oldest = link;
      this.#all.filled.add(this);
    }
    this.#newest = link;
    this.#count(1, memoryOf(call));
    if (this.length > this.#size) this.shift();
  }

  shift(): FinishedCall {
    const link = this.#oldest as Link;
    this.#oldest = link.next;
    // A dead link in the old generation would keep every later call alive until a full collection.
    link.next = undefined;
    this.#count(-1, -memoryOf(link.call));
    if (!this.#oldest) {
      this.#newest = undefined;
      this.#all.filled.delete(this);
    }
    return link.call;
  }

  empty(): FinishedCall[] {
    return Array.from({ length: this.length }, () => this.shift());
  }

  #count(calls: number, bytes: number): void {
    this.length += calls;
    this.bytes += bytes;
    this.#all.bytes += bytes;
  }
}
