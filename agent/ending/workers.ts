import { BroadcastChannel } from 'node:worker_threads';

/** Marks a worker that the agent has started for itself. */
export const OWN_WORKER = Symbol.for('seam-agent.worker');
const CHANNEL = 'seam-agent';
/** A worker that is busy, or was terminated, never answers. */
const PATIENCE_MS = 500;

/** Node stops workers with no event when the process ends, so the main thread asks them to write first. */
export class WorkerEnds {
  /** How many workers may have something to write. */
  readonly #count: Int32Array;
  #channel: BroadcastChannel | undefined;

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT);
  }

  constructor(memory: SharedArrayBuffer) {
    this.#count = new Int32Array(memory);
  }

  get areWaiting(): boolean {
    return Atomics.load(this.#count, 0) > 0;
  }

  get hasJoined(): boolean {
    return this.#channel !== undefined;
  }

  /** In the main thread. */
  onJoin(listener: () => void): void {
    this.#channel ??= listen(listener);
  }

  /** In a worker. */
  join(end: () => void): void {
    if (this.#channel) return;
    this.#channel = listen((message) => message === 'end' && end());
    Atomics.add(this.#count, 0, 1);
    this.#channel.postMessage('join');
  }

  /** In a worker that has nothing left to write. */
  leave(): void {
    if (!this.#channel) return;
    this.#channel.close();
    this.#channel = undefined;
    Atomics.sub(this.#count, 0, 1);
    Atomics.notify(this.#count, 0);
  }

  /** In the main thread. */
  endAll(): void {
    if (!this.areWaiting) return;
    const channel = new BroadcastChannel(CHANNEL);
    channel.postMessage('end');
    for (let count = Atomics.load(this.#count, 0); count > 0; count = Atomics.load(this.#count, 0)) {
      if (Atomics.wait(this.#count, 0, count, PATIENCE_MS) === 'timed-out') break;
    }
    channel.close();
  }
}

function listen(listener: (message: unknown) => void): BroadcastChannel {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = (event) => listener((event as MessageEvent).data);
  channel.unref();
  return channel;
}
