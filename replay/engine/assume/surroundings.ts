// What Node's globals and modules are to code that runs for real. The clock, timers and randomness are the replay's,
// what only computes is Node's own, and all else is left out.
import { createRequire } from 'node:module';
import process from 'node:process';
import type { Assumption } from '../../result.js';
import { makeNodeInert } from '../inert.js';
import { outsideReplay, realGlobal } from '../realm.js';
import type { Session } from '../session.js';
import { SOON_MS, Timer } from './clock.js';

const PURE_MODULES =
  /^(assert|buffer|crypto|events|path|punycode|querystring|stream|string_decoder|url|util|zlib)(\/|$)/;
const PURE_MEMBERS =
  /^(EOL|STATUS_CODES|METHODS|constants|isIP(v[46])?|validateHeader\w+|AsyncLocalStorage|AsyncResource)$/;
const REACHING_GLOBALS = /^(fetch|WebSocket|EventSource|\w+Channel|navigator|\w+Storage|Performance\w*|global(This)?)$/;
const PROCESS_FACTS = /^(versions?|platform|arch|release|config|features|execArgv|argv|title|browser|type|binding)$/;

/** It is no plain data: what it lacks is not known to be absent. */
class PartOfModule {}

export class Surroundings {
  /** The functions that are the replay's own, with what a call of each assumes. */
  readonly kinds = new Map<unknown, Assumption['kind']>();
  private readonly globals: Record<string, unknown>;
  private readonly promisedTimers: object;

  constructor(private readonly session: Session) {
    const { clock, random, packages } = session.assumptions;
    const as = <F>(kind: Assumption['kind'], fn: F): F => {
      this.kinds.set(fn, kind);
      return fn;
    };
    const later = (callback: unknown, delay: unknown, args: unknown[]): Timer => {
      // A package that waits for longer waits for the outside.
      if (Number(delay) > SOON_MS) packages.checkReach();
      return clock.set(callback, delay, args);
    };
    const soon = as('clock', (callback: unknown, ...args: unknown[]) => later(callback, 0, args));
    const clear = as('clock', (timer: unknown) => void (timer instanceof Timer && timer.cancel()));
    const hrtime = as('clock', ([seconds, nanoseconds] = [0, 0]) => {
      const time = Math.round(clock.elapsed() * 1e6) + 1e9 - (seconds * 1e9 + nanoseconds);
      return [Math.floor(Math.abs(time) / 1e9), Math.abs(time) % 1e9];
    });
    const draw = (name: string) => as('random', (...args: unknown[]) => random.draw(name, args));
    const sleep = as(
      'clock',
      (delay: unknown, value: unknown) => new Promise((resolve) => later(resolve, delay, [value])),
    );
    this.promisedTimers = { setTimeout: sleep, setImmediate: as('clock', (value: unknown) => sleep(0, value)) };
    this.globals = {
      setTimeout: Object.assign(
        as('clock', (callback: unknown, delay: unknown, ...args: unknown[]) => later(callback, delay, args)),
        { [Symbol.for('nodejs.util.promisify.custom')]: sleep },
      ),
      setImmediate: soon,
      // It would never end, so it never begins.
      setInterval: as('clock', (callback: unknown) => later(callback, Number.POSITIVE_INFINITY, [])),
      clearTimeout: clear,
      clearInterval: clear,
      clearImmediate: clear,
      performance: { now: as('clock', () => clock.elapsed()) },
      crypto: { randomUUID: draw('randomUUID'), getRandomValues: draw('getRandomValues') },
      process: {
        nextTick: soon,
        uptime: as('clock', () => clock.elapsed() / 1000),
        hrtime: Object.assign(hrtime, { bigint: as('clock', () => BigInt(Math.round(clock.elapsed() * 1e6))) }),
      },
    };
  }

  /** Gives undefined for one that leads outside. */
  global(name: string): unknown {
    if (Object.hasOwn(this.globals, name)) return this.globals[name];
    return REACHING_GLOBALS.test(name) ? undefined : outsideReplay(() => Reflect.get(realGlobal, name));
  }

  module(specifier: string): unknown {
    const name = specifier.replace(/^node:/, '');
    if (name === 'timers' || name === 'perf_hooks') return { ...this.globals, promises: this.promisedTimers };
    if (name === 'timers/promises') return this.promisedTimers;
    if (name === 'process') return this.globals.process;
    const real: Record<string, unknown> = outsideReplay(() => {
      makeNodeInert();
      return createRequire(__filename)(`node:${name}`);
    });
    if (PURE_MODULES.test(name)) return real;
    const pure = Object.keys(real).flatMap((key) => (PURE_MEMBERS.test(key) ? [[key, real[key]]] : []));
    return Object.assign(new PartOfModule(), Object.fromEntries(pure));
  }

  /** A package also gets the recorded environment, and a console. */
  globalOfPackage(name: string): unknown {
    const { packages } = this.session.assumptions;
    const reach = (): unknown => packages.reach(name, []);
    if (name !== 'process') return this.global(name) ?? (/^[a-z]\w*(Storage|r)$/.test(name) ? undefined : reach);
    const stream = (fd: 1 | 2): object => ({ fd, write: (text: unknown) => packages.print(fd, text) > -1, on: ignore });
    const given = { env: this.session.variables.environment(), stdout: stream(1), stderr: stream(2), cwd: () => '/' };
    const known: object = {
      ...given,
      on: ignore,
      once: ignore,
      emitWarning: ignore,
      ...(this.globals.process as object),
    };
    return new Proxy(known, {
      get(_, key) {
        if (key in known || typeof key === 'symbol')
          return key === Symbol.toStringTag ? 'process' : Reflect.get(known, key);
        const real: unknown = Reflect.get(process, key);
        return typeof real === 'function' ? reach : PROCESS_FACTS.test(key) ? real : undefined;
      },
    });
  }
}

const ignore = (): void => {};
