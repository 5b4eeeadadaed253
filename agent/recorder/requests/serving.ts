import { isObject } from '../../../recording/builtins.js';
import { isServerError } from '../../../recording/failure.js';
import { statusSetBy } from '../../../recording/http-status.js';
import type { Traffic } from '../../target.js';
import { now } from '../clock.js';
import { cursor } from '../cursor.js';
import { describeError } from '../result.js';
import type { Tape } from '../tape.js';
import type { Request } from './owner.js';

/** How long own code that is still waiting is followed after the response. */
const GRACE_MS = 500;

/** What a recording of a request has beside that of a call. It has no root: the framework calls its handlers. */
export class Serving {
  /** The response has left. It counts as answered a moment later, and the process may end in between. */
  isSent = false;
  #answeredAt: number | undefined;
  #failure: { value: unknown } | undefined;
  /** The functions that handlers were given, such as `next`. */
  #continuations: unknown[] = [];

  constructor(
    readonly tape: Tape,
    readonly request: Request,
    private readonly traffic: Traffic,
    method: string,
    readonly ended: () => void,
  ) {
    tape.serving = this;
    tape.call('serve', undefined, []);
    if (tape.take) Object.assign(tape.take, { method, http: traffic });
  }

  get isAnswered(): boolean {
    return this.#answeredAt !== undefined;
  }

  answered(): void {
    this.#answeredAt ??= now();
    this.tape.rest();
  }

  /** No inside code is running. */
  rest(): void {
    if (this.isAnswered && (this.tape.waiting === 0 || !this.tape.log)) this.end();
  }

  /** Nothing tells of a connection that has closed, without a listener that the app could see. */
  check(time: number): void {
    if (this.#answeredAt === undefined) {
      // A handler whose client has left goes on, and may yet fail.
      if (this.traffic.isClosed && (this.tape.waiting === 0 || !this.tape.log)) this.answered();
    } else if (time - this.#answeredAt > GRACE_MS) this.end();
  }

  handlerBegins(args: unknown[]): void {
    for (const arg of args) if (typeof arg === 'function') this.#continuations.push(arg);
    this.#passed(args[0]);
  }

  handlerThrew(value: unknown): void {
    if (!this.tape.take) return;
    if (this.#failure) this.tape.failure.match(value);
    else this.tape.failure.thrown(value);
    this.#failure ??= { value };
  }

  /** An error of the request has reached the event loop, so the response may never come. */
  uncaught(value: unknown): void {
    if (this.tape.take && !this.#failure) this.tape.take.root.uncaught = true;
    this.#failure ??= { value };
    this.end();
  }

  /** Own code calls the outside, perhaps as in `next(error)` or `res.status(500)`. */
  calls(name: string, target: unknown, first: unknown): void {
    if (isObject(first) && this.#continuations.includes(target)) this.#passed(first);
    else if (isServerError(statusSetBy(name, first) ?? this.traffic.statusToBe)) this.tape.failure.begin();
  }

  #passed(value: unknown): void {
    const { tape } = this;
    if (!isObject(value) || value === this.traffic.request || !tape.take) return;
    const { isError, ...error } = describeError(value);
    if (!isError) return;
    tape.take.error ??= error;
    tape.failure.match(value);
    tape.failure.begin(tape.failure.note(value, cursor.now?.watcherOf(tape)?.record));
  }

  matchStatus(): void {
    const { status } = this.traffic;
    if (status !== undefined && this.tape.target.matchesStatus?.(status)) this.tape.matched = true;
  }

  end(): void {
    const { tape } = this;
    const { status } = this.traffic;
    this.matchStatus();
    if (tape.take && isServerError(status)) tape.guard(() => tape.failure.answeredWithError());
    tape.finish(this.#failure ? 'threw' : 'returned', this.#failure ?? { value: undefined });
  }
}
