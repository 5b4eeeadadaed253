// The status that this run gives its request, as far as the code's own calls and writes tell.
import { isObject } from '../../../recording/builtins.js';
import { isStatus, statusSetBy } from '../../../recording/http-status.js';
import type { Thing } from '../../../recording/things.js';
import type { Question } from '../calls.js';
import type { Session } from '../session.js';

/** `request.json()` reads, where `response.json()` sends. */
const READS = /\breq(uest)?\.\w+$/;
const SENDS = /\.(end|send\w*|jsonp?|html|text|body|render|download)$|^(new )?(Next)?Response(\.\w+)?$/;
/** `c.json(data, 404)`, `new Response(body, { status: 404 })` */
const TAKES_STATUS_SECOND = /\b(Next)?Response(\.\w+)?$|\.(json|text|html|body|redirect)$/;

export class Response {
  status: number | undefined;
  /** The code named the status. Else it is the default, or that of an error which was left to the framework. */
  private isExplicit = false;
  isSent = false;
  /** The latest handler was given Node's own response, so no framework answers for it when it returns. */
  mustBeSent = false;
  /** The latest handler was given a web `Request` or its like, so plain data is no answer. */
  mustBeBuilt = false;
  /** The code has built a response, as with `c.json(data, 404)`, which counts only if a handler returns it. */
  isBuilt = false;
  /** What the handlers were given, each with the status that it held when last seen. */
  private readonly given = new Map<unknown, unknown>();

  constructor(private readonly session: Session) {}

  /** A property, without running a getter or a trap. */
  private peek(object: unknown, key: string): unknown {
    const { world, phantoms } = this.session;
    if (!isObject(object) || phantoms.has(object)) return undefined;
    return this.session.quietly(
      () => Reflect.getOwnPropertyDescriptor(world.standIns.targetOf(object) ?? object, key)?.value,
    );
  }

  /** `ctx.status = 404` is a plain write, where the recording knows of no setter. */
  private heldBy(object: unknown): unknown {
    return this.peek(object, 'statusCode') ?? this.peek(object, 'status');
  }

  statusOf(value: unknown): number | undefined {
    const candidates = [
      this.peek(value, 'status'),
      this.peek(value, 'statusCode'),
      this.peek(this.peek(value, 'output'), 'statusCode'),
    ];
    // A class of errors may keep its status on its prototype.
    const inherited =
      isObject(value) && !this.session.phantoms.has(value) && this.session.quietly(() => Object.getPrototypeOf(value));
    return (
      candidates.find(isStatus) ?? (inherited && inherited !== Object.prototype ? this.statusOf(inherited) : undefined)
    );
  }

  /** The framework answers for an error, whatever the code had set or built. */
  leaveTo(status: number): void {
    this.isSent = false;
    this.set(status, false);
  }

  /** Whether the status is the one that an error carries, which a framework may or may not heed. */
  get isImplied(): boolean {
    return !this.isExplicit && !this.isSent && this.status !== undefined;
  }

  /** Whether a call gives the framework an error in place of a body. */
  sendsError(question: Question, callee: string): boolean {
    return (
      !this.isExplicit &&
      callee.endsWith('.send') &&
      this.isPartOf(question) &&
      this.session.failure.isError(question.args[0])
    );
  }

  handlerBegins(args: unknown[]): void {
    const { world } = this.session;
    const chainOf = (id: number | undefined): Thing[] =>
      id === undefined ? [] : [world.thing(id), ...chainOf(world.idIn(world.thing(id).proto))];
    const chains = args.map((arg) => chainOf(world.idOf(arg)));
    this.mustBeSent = chains.flat().some(({ type = '' }) => type.endsWith('ServerResponse'));
    this.mustBeBuilt =
      !this.mustBeSent && chains[0]?.some(({ keys, props }) => (keys ?? props?.map(([key]) => key))?.includes('json'));
    const parts = args.flatMap((arg) => [arg, ...['res', 'raw', 'response'].map((key) => this.peek(arg, key))]);
    for (const part of parts)
      if (typeof part === 'object' && part && !this.given.has(part)) this.given.set(part, this.heldBy(part));
  }

  /** Notes `res.statusCode = 404`. With `isOwn` false, the outside has written it, as it did for the recorded run. */
  look(isOwn = true): void {
    for (const [object, before] of this.given) {
      const now = this.heldBy(object);
      this.given.set(object, now);
      if (isOwn && now !== before && isStatus(now)) this.set(now);
    }
  }

  set(status: number, isExplicit = true): void {
    // What is sent stays sent. But some frameworks send only at the end, so a later failure still counts.
    if (this.isSent && this.isExplicit && status < 500) return;
    this.status = status;
    this.isExplicit = isExplicit;
  }

  isGiven(object: unknown): boolean {
    return this.given.has(object);
  }

  /** Whether a call is made on the request or the response, or is given one of them. */
  isPartOf({ self, args, after }: Question): boolean {
    return (
      [self, ...args].some((each) => this.given.has(each)) || (after !== undefined && this.isPartOf(after.question))
    );
  }

  saw(question: Question, callee: string): void {
    const { args } = question;
    const isPart = this.isPartOf(question);
    this.look();
    // `send(res, 404)`
    const isHelper = this.given.has(args[0]) && isStatus(args[1]);
    const takesSecond = isHelper || TAKES_STATUS_SECOND.test(callee);
    const second = takesSecond ? (isStatus(args[1]) ? args[1] : this.statusOf(args[1])) : undefined;
    const isRedirect = isPart && callee.endsWith('.redirect');
    const status = statusSetBy(callee, args[0]) ?? second ?? (isRedirect ? 302 : undefined);
    if (status !== undefined) this.set(status);
    this.isBuilt ||= second !== undefined && !this.mustBeSent;
    const isPiped =
      /(^|\.)pipe(line)?$/.test(callee) &&
      args.some((arg) => this.given.has(arg) && this.peek(arg, 'url') === undefined);
    const sends = SENDS.test(callee) && !READS.test(callee) && (isPart || callee.includes('Response'));
    if (!isRedirect && !isPiped && !isHelper && !sends) return;
    if (this.status === undefined) this.set(200, false);
    this.isSent = true;
  }
}
