import type { EventEmitter } from 'node:events';

/** Node's handle for one signal. */
interface SignalWrap {
  start(number: number): void;
  stop(): void;
}

const emitter: EventEmitter = process;

// Node's own listeners, by which it catches a signal while that has listeners. Calling them catches one with no
// listener for the app to count. The second does nothing while the app has a listener.
const startCatching = emitter.listeners('newListener').find(({ name }) => name === 'startListeningIfSignal');
const stopCatching = emitter.listeners('removeListener').find(({ name }) => name === 'stopListeningIfSignal');

export const canCatch = stopCatching !== undefined;

/** Touching Object.prototype discards optimized code, so that is done only until the handles' own is known. */
let wrapPrototype: object = Object.prototype;

/** Node shows its handle to nobody, but gives it an `onsignal`. Gives undefined where it makes no new one. */
function catchAndGetWrap(name: string): SignalWrap | undefined {
  const holder = wrapPrototype;
  let wrap: SignalWrap | undefined;
  function set(this: SignalWrap, value: unknown): void {
    wrap = Object.defineProperty(this, 'onsignal', { value, writable: true, enumerable: true, configurable: true });
    wrapPrototype = Object.getPrototypeOf(this);
  }
  Reflect.defineProperty(holder, 'onsignal', { set, configurable: true });
  try {
    startCatching?.(name);
  } finally {
    Reflect.deleteProperty(holder, 'onsignal');
  }
  return wrap;
}

/** The catching of one signal. */
export class SignalCatch {
  readonly name: string;
  readonly number: number;
  #wrap: SignalWrap | undefined;
  #isPaused = false;

  constructor(name: string, number: number) {
    this.name = name;
    this.number = number;
  }

  get isLeftToApp(): boolean {
    return emitter.listenerCount(this.name) > 0;
  }

  start(): void {
    this.#isPaused = false;
    this.#wrap = this.isLeftToApp ? undefined : catchAndGetWrap(this.name);
  }

  /** This discards a signal that has arrived and has not been delivered. */
  stop(): void {
    this.#wrap = undefined;
    stopCatching?.(this.name);
  }

  /** The signal kills again, as if it had never been caught. One that has already arrived waits for `resume`. */
  pause(): void {
    if (this.isLeftToApp) return;
    this.#isPaused = true;
    this.#wrap?.stop();
  }

  resume(): void {
    if (this.#isPaused) this.#wrap?.start(this.number);
    this.#isPaused = false;
  }
}
