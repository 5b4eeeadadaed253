import { isObject } from '../../recording/builtins.js';
import { isServerError } from '../../recording/failure.js';
import type { Outcome, RootCall } from '../../recording/recording.js';
import type { Host, Target } from '../target.js';
import { now, wallClock } from './clock.js';
import { cursor } from './cursor.js';
import { encode, type Take } from './encode/index.js';
import { Failure } from './failure/index.js';
import { linger } from './failure/uncaught.js';
import { stayingLive } from './liveness.js';
import { type Identity, identify, type OwnModule } from './modules.js';
import { claims } from './nesting.js';
import { addOpenTape, removeOpenTape } from './open-tapes.js';
import { claimCallersAwait } from './promise-claim.js';
import { TURNS, watch } from './promise-watch.js';
import type { Serving } from './requests/serving.js';
import { describeError, seeResult, textAt } from './result.js';
import { budgetFor } from './state/budget.js';
import { isNativePromise } from './state/contents.js';
import type { Entry } from './state/entry.js';
import { Cut, Log, weightOf } from './state/log.js';
import { lookup } from './state/lookup.js';
import { closeAll, finals, picture, settle } from './state/picture.js';
import { logAwait, mayBeOutsideThenable } from './thenables.js';

function packageOf({ manifest }: OwnModule): string {
  const [, first, second] = manifest.source.file.split('/');
  return first?.startsWith('@') ? `${first}/${second}` : first;
}

const isOverflow = (error: unknown): boolean =>
  isObject(error) && textAt(error, 'message') === 'Maximum call stack size exceeded';

const pastDuration = (limit: number): string => `it ran past limits.durationMs (${limit})`;

let lastStart = 0;

/** One recording, from the call's beginning to its end. Frames that outlive it keep only this shell. */
export class Tape {
  static host: Host;
  readonly host = Tape.host;
  readonly hasLivePackages = this.host.livePackages.length > 0;
  /** Gone once the recording is cut or has ended. */
  log: Log | undefined = undefined;
  open = true;
  /** Among the open tapes. */
  place = 0;
  ending = false;
  /** The depth of the code that is handing values to the outside. */
  depth = 1;
  /** How many awaits and reactions of inside code have yet to run. */
  waiting = 0;
  /** The outside holds own code that it may call. */
  escaped = false;
  /** The last function among the arguments. */
  callback: unknown = undefined;
  generator: Entry | undefined = undefined;
  /** Set where it records a request, which then says when it ends. */
  serving: Serving | undefined = undefined;
  private callbackUsed = false;
  private following = false;
  matched = false;
  private failureSoFar: Failure | undefined = undefined;
  /** Gone once the recording has ended. */
  take: Take | undefined = undefined;
  private stops: (() => void)[] = [];
  private stopWaiting: (() => void) | undefined = undefined;
  private readonly began = now();

  constructor(
    readonly target: Target,
    /** A request has none, nor has a call that is not observed. */
    readonly root: Identity | undefined,
  ) {
    const log = new Log(this, this.host.limits.recordingBytes, budgetFor(target, this.began));
    lastStart = Math.max(wallClock(), lastStart + 0.001);
    const call: Take['root'] = { how: 'call', target: undefined, self: undefined, args: [], params: root?.unit.params };
    this.take = { log, method: target.method, startedAt: lastStart, root: call, outcome: 'unfinished', durationMs: 0 };
    this.log = log;
    if (root) call.target = this.placeholderFor(root);
    addOpenTape(this);
  }

  get failure(): Failure {
    this.failureSoFar ??= new Failure(this, (this.take as Take).log);
    return this.failureSoFar;
  }

  elapsed(): number {
    return now() - this.began;
  }

  checkDuration(): void {
    const { durationMs } = this.host.limits;
    if (this.elapsed() > durationMs) this.fail(new Cut(pastDuration(durationMs)));
  }

  endIfOverdue(): void {
    const { durationMs } = this.host.limits;
    if (this.elapsed() > durationMs) this.interrupt(true, pastDuration(durationMs));
  }

  /** A package that a rule names is own code only to recordings of its own functions. */
  owns(module: OwnModule): boolean {
    return !module.manifest.guest || (this.root !== undefined && packageOf(module) === packageOf(this.root.module));
  }

  identify(fn: object): Identity | undefined {
    const identity = identify(fn);
    return identity && this.owns(identity.module) ? identity : undefined;
  }

  /** A running function knows where it is from, but not which object it is. */
  placeholderFor({ module, index, unit, closure }: Identity): object {
    const entry = (this.log as Log).add({}, 'function', false);
    entry.identity = { module, index, unit, closure };
    return entry.object;
  }

  call(how: RootCall['how'], self: unknown, args: unknown[]): void {
    const { root } = this.take as Take;
    root.how = how;
    root.self = self;
    root.args = args;
    const last = args.findLast((arg) => typeof arg === 'function');
    if (how === 'call' && last && identify(last)?.unit.kind !== 'class') this.callback = last;
  }

  seePrototype(type: object): void {
    this.attempt((log) => lookup(log, type, 'prototype'));
  }

  /** Does some of the recorder's work, if the recording still listens. */
  attempt(work: (log: Log) => unknown): void {
    if (!this.log) return;
    try {
      work(this.log);
    } catch (error) {
      this.fail(error);
    }
  }

  /** The same for work that a cut recording needs too. */
  guard(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      this.fail(error);
    }
  }

  onStop(stop: () => void): void {
    this.stops.push(stop);
  }

  private stop(): void {
    this.log = undefined;
    for (const stop of this.stops.splice(0)) stop();
  }

  /** Stops listening. The recording still ends with the call, and says why it is cut. */
  fail(error: unknown): void {
    if (!this.take || this.take.cut) return;
    if (error instanceof Cut) this.take.cut = error.reason;
    else if (isOverflow(error)) this.take.cut = 'the stack overflowed';
    else {
      this.take.cut = 'the recorder failed';
      this.host.warn(
        `the recorder failed in ${this.target.method}, and left the call alone: ${(error as Error)?.stack}`,
      );
    }
    this.stop();
    if (this.following) this.finish('returned');
  }

  /** An exception is passing through inside code. `frame` is that code's node in the call tree. */
  passing(error: unknown, frame: number): void {
    // Replay would overflow at another depth.
    if (this.log && isOverflow(error)) this.fail(error);
    if (this.log) this.failure.note(error, frame);
  }

  caught(error: unknown, frame?: number): void {
    if (this.take) this.failure.caught(error, frame);
  }

  /** The caller's callback is being called. Gives whether the call had already returned. */
  useCallback([error]: unknown[]): boolean {
    this.callbackUsed = true;
    if (this.take && isObject(error) && describeError(error).isError) this.failure.match(error);
    return this.following;
  }

  /** No inside code is running. A call that is followed ends once its callback was used, or cannot be. */
  rest(): void {
    if (!(this.following || this.serving) || this.log?.calls.length || cursor.now?.watcherOf(this)) return;
    if (this.serving) this.serving.rest();
    else if (this.callbackUsed || (this.waiting === 0 && !this.escaped)) this.finish('returned');
  }

  /** The recorded function has ended. `own` is its own promise, where that follows another. */
  returned(value: unknown, threw: boolean, isAsync: boolean, own?: Promise<unknown>): void {
    const { take } = this;
    if (!take) return;
    const promised = !threw && !isAsync && take.root.how === 'call' && isNativePromise(value);
    if (isAsync || promised) take.root.awaited = true;
    if (own) this.await(own);
    else if (promised) this.await(value as Promise<unknown>);
    else if (threw || isAsync || !(this.followThenable(value) || this.follow(value)))
      this.finish(threw ? 'threw' : 'returned', { value });
  }

  private await(promise: Promise<unknown>): void {
    this.stopWaiting = watch(promise, {
      turn: TURNS.other,
      settled: (rejected, value) => this.finish(rejected ? 'threw' : 'returned', { value }),
      lost: () => this.interrupt(false, 'its promise settled with a Proxy or a symbol, which cannot be read unseen'),
    });
  }

  /** A query builder runs when the caller awaits it. Until we know whether it does, the ending is kept aside. */
  private followThenable(value: unknown): boolean {
    const take = this.take as Take;
    let isThenable = false;
    this.attempt((log) => {
      if (take.root.how !== 'call' || !mayBeOutsideThenable(log, value)) return;
      settle(log);
      this.takeEnding(log, { value }, false);
      const { length } = log.events;
      const adopted = logAwait(log, 0, value);
      isThenable = true;
      claimCallersAwait((promise) => {
        if (this.take !== take) return;
        adopted(promise);
        if (promise) {
          take.root.awaited = true;
          this.await(promise);
          return;
        }
        log.events.length = length;
        this.stop();
        this.finish('returned');
      });
    });
    return isThenable;
  }

  private takeEnding(log: Log, result: { value: unknown } | undefined, threw: boolean): void {
    const take = this.take as Take;
    closeAll(log);
    if (result) {
      log.spend(weightOf(result.value));
      const foreign: Entry[] = [];
      if (threw && isObject(result.value)) for (const key of ['name', 'message']) lookup(log, result.value, key);
      take.result = { value: result.value, snapshot: picture(log, [result.value], undefined, foreign) };
      seeResult(log, foreign);
    }
    take.finals = finals(log);
  }

  private follow(value: unknown): boolean {
    const take = this.take as Take;
    if (this.callback === undefined || this.callbackUsed) return false;
    this.attempt(settle);
    const { log } = this;
    if (!log || (this.waiting === 0 && !this.escaped)) return false;
    this.attempt(() => {
      take.result = { value, snapshot: picture(log, [value]) };
    });
    take.root.followed = true;
    this.following = this.log !== undefined;
    return this.following;
  }

  /** Ends a recording whose call has not. `idle` says that the call is not in the middle of anything. */
  interrupt(idle: boolean, reason: string): void {
    const { take } = this;
    if (!take) return;
    const paused = this.generator !== undefined && this.waiting === 0 && !cursor.now?.watcherOf(this);
    this.serving?.matchStatus();
    if (this.serving?.isSent || this.serving?.isAnswered) this.serving.end();
    else if (this.failureSoFar?.how === 'uncaught') this.crash();
    else if (idle && (this.following || paused)) {
      take.root.followed = true;
      this.finish('returned');
    } else {
      take.cut ??= reason;
      this.finish('unfinished');
    }
  }

  /** An error of the call's has reached the event loop, so the call may never end. */
  crash(): void {
    const { take } = this;
    if (!take) return;
    if (this.serving) this.serving.uncaught(this.failure.cause?.error);
    else {
      take.root.uncaught = true;
      this.finish('threw', { value: this.failure.cause?.error });
    }
  }

  finish(outcome: Outcome, result?: { value: unknown }): void {
    const { take } = this;
    if (!take || this.ending) return;
    this.following = false;
    if (outcome === 'threw' && !this.serving) this.guard(() => this.failure.thrown(result?.value));
    const hasFailed = outcome === 'threw' || isServerError(take.http?.status);
    const mayYetFail = !hasFailed && this.failureSoFar?.isImpending();
    this.ending = true;
    if (outcome !== 'unfinished') this.attempt((log) => this.takeEnding(log, result, outcome === 'threw'));
    if (outcome === 'threw') take.error = describeError(result?.value);
    if (outcome === 'unfinished' || take.cut) take.result = take.finals = undefined;
    take.outcome = outcome;
    take.durationMs = this.elapsed();
    take.generator = this.generator;
    this.serving?.ended();
    this.discard();
    if (mayYetFail) linger(this, () => this.handOver(take, false));
    else this.handOver(take, hasFailed);
  }

  private handOver(take: Take, hasFailed: boolean): void {
    if (hasFailed || this.failureSoFar?.hasFailed) take.failure = this.failureSoFar;
    this.failureSoFar = undefined;
    try {
      this.target.finish({
        outcome: take.outcome,
        matched: this.matched && claims(this, take.failure?.cause?.error),
        durationMs: take.durationMs,
        bytes: take.log.spent + (take.http?.bytes ?? 0),
        encode: (encoded) => stayingLive(() => encode(take, encoded)),
      });
    } catch (error) {
      if (isOverflow(error)) this.target.abandon();
      else this.host.warn(`could not keep a recording of ${this.target.method}: ${(error as Error)?.message}`);
    }
  }

  /** Lets go of everything. */
  discard(): void {
    this.open = false;
    this.take = this.callback = this.generator = this.serving = undefined;
    this.stop();
    this.stopWaiting?.();
    removeOpenTape(this);
  }
}
