const OPEN = 0;
const BUSY = 1;
const CLOSED = 2;
const PATIENCE_MS = 2000;

/**
 * Keeps the end of the process from stopping the shipping thread within SQLite's driver. A native addon that is stopped
 * halfway can abort the process, and change its exit status.
 */
export class Gate {
  readonly state: Int32Array;

  constructor(state: Int32Array = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT))) {
    this.state = state;
  }

  /** In the shipping thread. */
  pass<T>(step: () => T): T {
    while (Atomics.compareExchange(this.state, 0, OPEN, BUSY) !== OPEN) Atomics.wait(this.state, 0, CLOSED);
    try {
      return step();
    } finally {
      Atomics.sub(this.state, 0, BUSY);
      Atomics.notify(this.state, 0);
    }
  }

  /** Waits for the step that is under way, and lets no other begin. */
  close(): void {
    if (Atomics.or(this.state, 0, CLOSED) & BUSY) Atomics.wait(this.state, 0, BUSY | CLOSED, PATIENCE_MS);
  }

  open(): void {
    if (Atomics.and(this.state, 0, ~CLOSED) & CLOSED) Atomics.notify(this.state, 0);
  }
}
