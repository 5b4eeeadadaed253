// Runs a package's real code, from the working tree, for as long as that touches nothing outside.
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import { types } from 'node:util';
import { packageOf } from '../../../instrument/load/package-paths.js';
import type { Assumption } from '../../result.js';
import { attempt, type Ending } from '../ending.js';
import { Halt } from '../halt.js';
import { makeNodeInert } from '../inert.js';
import { outsideReplay } from '../realm.js';
import type { Session } from '../session.js';
import { caller, isUserCode } from '../stacks.js';

/** What a package may do to files as it loads. */
const READS = /^fs\.(readFile|exists|[lf]?stat|realpath|readdir|read|close|access)Sync$/;
const CODE = /node_modules|package\.json$|\.[cm]?js$/;

function isPartOfLoading(name: string, [file, flags = 'r']: unknown[]): boolean {
  const reads = READS.test(name) || (name === 'fs.openSync' && (flags === 'r' || flags === 0));
  return name.startsWith('os.') || (reads && (typeof file === 'number' || CODE.test(`${file}`)));
}

/** Thrown into a package that has reached for the outside. Whatever it makes of that is dropped. */
class Reach extends Halt {}

export class Packages {
  /** Whether any has run, so that a caller which is not the user's code may be one. */
  isInUse = false;
  /** Whether any has reached for the outside, and so may have raised errors that the app never would. */
  hasReached = false;
  private running: { hasReached: boolean; isLoading: boolean } | undefined;
  /** For each call whose promise or callback is pending: what gives it up. */
  private readonly promised = new Set<() => void>();
  private readonly loaded = new Map<string, { value: unknown } | undefined>();
  private cachedBefore: Set<string> | undefined;

  constructor(private readonly session: Session) {}

  isCalling(): boolean {
    return this.isInUse && !this.session.busy && !isUserCode(caller());
  }

  /** Gives undefined where the work reached for the outside. */
  run(work: () => unknown, isLoading = false): Ending | undefined {
    const { session, running: outer } = this;
    outsideReplay(makeNodeInert);
    const running = { hasReached: false, isLoading };
    const { busy } = session;
    this.isInUse = true;
    this.running = running;
    session.busy = false;
    const ending = attempt(work);
    session.busy = busy;
    this.running = outer;
    if (!running.hasReached) return ending;
    if (types.isPromise(ending.value)) ending.value.catch(() => {});
    return undefined;
  }

  /** `from` is the file that imports it. */
  load(from: string, specifier: string): { value: unknown } | undefined {
    const { session } = this;
    if (Module.isBuiltin(specifier)) return { value: session.assumptions.surroundings.module(specifier) };
    const isData = /^\..*\.json$/.test(specifier);
    if (session.request.asRecorded || (!isData && (specifier.startsWith('.') || !packageOf(specifier))))
      return undefined;
    const require = createRequire(path.join(session.request.root, from));
    const { threw, value: file } = attempt(() => outsideReplay(() => require.resolve(specifier)));
    if (threw || typeof file !== 'string') return undefined;
    if (!this.loaded.has(file)) {
      this.cachedBefore ??= new Set(Object.keys(require.cache));
      const get = (): unknown => (isData ? outsideReplay(() => require(file)) : require(file));
      const ending = session.preparing(() => this.run(get, true));
      this.loaded.set(file, ending && !ending.threw ? ending : undefined);
    }
    return this.loaded.get(file);
  }

  /** A package keeps state, which the next replay must not find. */
  unload(): void {
    for (const file of this.cachedBefore ? Object.keys(require.cache) : [])
      if (!this.cachedBefore?.has(file)) delete require.cache[file];
  }

  /** The running package needs what only the outside has. */
  checkReach(): void {
    if ((this.running || this.promised.size > 0) && this.isCalling()) this.reach('', []);
  }

  /** The replay is about to stop. Where that is for the sake of a package, only its call is given up. */
  checkStop(): void {
    if (this.running) this.checkReach();
  }

  /** Gives what a guarded function of Node's answers, or undefined to let it run. */
  guard(name: string, args: unknown[]): unknown {
    const { random, clock } = this.session.assumptions;
    const [first, second] = args;
    if (this.running?.isLoading && isPartOfLoading(name, args)) return undefined;
    if (name === 'fs.writeSync' && (first === 1 || first === 2)) return this.print(first, second);
    const drawn = name.startsWith('crypto.') ? random.draw(name.slice('crypto.'.length), args) : undefined;
    if (drawn === undefined) return this.reach(name, args);
    const callback = args.at(-1);
    if (typeof callback === 'function') clock.set(callback, 0, [null, drawn]);
    return this.noting('random', `${name}()`, drawn);
  }

  reach(name: string, args: unknown[]): never {
    this.hasReached = true;
    if (this.running) this.running.hasReached = true;
    else if (!this.giveUp()) this.session.calls.refuse({ op: 'call', target: undefined, self: undefined, args, name });
    throw new Reach(`${name} is out of a replay's reach`);
  }

  print(fd: 1 | 2, text: unknown): number {
    outsideReplay(() => this.session.print(fd === 1 ? 'stdout' : 'stderr', String(text)));
    return Buffer.byteLength(String(text));
  }

  /** A package has read the clock, or randomness. */
  noting<T>(kind: Assumption['kind'], text: string, value: T): T {
    if (!this.running?.isLoading) this.session.assumptions.within(kind, text);
    return value;
  }

  /** Follows a package's promise. `instead` gives the value where the package turns out to wait for the outside. */
  follow(promise: Promise<unknown>, instead: () => unknown): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => resolve(instead());
      this.promised.add(giveUp);
      const unlessGivenUp = (settle: (value: unknown) => void) => (value: unknown) =>
        this.promised.delete(giveUp) && settle(value);
      promise.then(unlessGivenUp(resolve), unlessGivenUp(reject));
    });
  }

  /** The same for a callback. Gives the function for the package to call, and `expect`, for once it has returned. */
  followCallback(callback: (...args: unknown[]) => unknown): { relay: unknown; expect(instead: () => void): void } {
    let giveUp: (() => void) | undefined;
    let isCalled = false;
    const relay = (...args: unknown[]): unknown => {
      isCalled = true;
      return this.running?.hasReached || (giveUp && !this.promised.delete(giveUp)) ? undefined : callback(...args);
    };
    const expect = (instead: () => void): void => {
      giveUp = isCalled ? undefined : instead;
      if (giveUp) this.promised.add(giveUp);
    };
    return { relay, expect };
  }

  /** Nothing tells which pending call has reached out, so all are given up. Gives whether there were any. */
  giveUp(): boolean {
    const all = [...this.promised];
    this.promised.clear();
    for (const giveUp of all) giveUp();
    return all.length > 0;
  }
}
