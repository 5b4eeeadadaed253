type Emit = (this: unknown, event: string | symbol, ...args: unknown[]) => boolean;

/** `deliver` calls the app's listeners, and tells whether there were any. */
export type Interceptor = (deliver: () => boolean, args: unknown[]) => boolean;

const PROBE = Symbol('seam-agent');

/**
 * Stands around the listeners of the process's events. A listener of our own could not run after those that the
 * app adds later, would show in `listenerCount`, by which packages decide whether to exit, and could be removed.
 */
export class ProcessEvents {
  readonly #interceptors = new Map<string | symbol, Interceptor>([[PROBE, () => true]]);

  constructor() {
    const interceptors = this.#interceptors;
    const own = Object.hasOwn(process, 'emit') ? (process.emit as Emit) : undefined;
    function emit(this: unknown, ...all: Parameters<Emit>): boolean {
      // Looked up each time, because node:domain replaces the inherited one when it loads.
      const original: Emit = own ?? Object.getPrototypeOf(process).emit;
      const interceptor = interceptors.get(all[0]);
      return interceptor ? interceptor(() => original.apply(this, all), all.slice(1)) : original.apply(this, all);
    }
    Object.defineProperty(process, 'emit', { value: emit, writable: true, configurable: true });
  }

  intercept(event: string, interceptor: Interceptor): void {
    this.#interceptors.set(event, interceptor);
  }

  /** False once something has put back the `process.emit` that it found before we came. */
  isInPlace(): boolean {
    return (process.emit as Emit)(PROBE);
  }
}

/** Runs `before` ahead of one of the process's undocumented methods, where this version of Node has it. */
export function precede(name: 'reallyExit' | '_kill', before: (...args: unknown[]) => void): void {
  const original: unknown = Reflect.get(process, name);
  if (typeof original !== 'function') return;
  Reflect.set(process, name, function (this: unknown, ...args: unknown[]): unknown {
    before(...args);
    return original.apply(this, args);
  });
}
