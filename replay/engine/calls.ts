import { isObject } from '../../recording/builtins.js';
import type { CallEvent, Operation } from '../../recording/events.js';
import { isRef, tagOf, type Value } from '../../recording/values.js';
import type { AssumedCall } from './assume/results.js';
import { Comparison } from './compare.js';
import { areDependent } from './order.js';
import { whereIn } from './program.js';
import { renderCall } from './render.js';
import type { Session } from './session.js';
import { readUnrecorded } from './world/unrecorded-members.js';

/** Something that the replayed code does to the outside. */
export interface Question {
  op: Operation;
  /** The thing, where the recording knows it. */
  target: number | undefined;
  self: unknown;
  args: unknown[];
  name: string;
  /** The receiver makes no difference to the answer. */
  anySelf?: boolean;
  /** For an own function: how many times it has run inside. */
  ranBefore?: number;
  /** For a package's function that the recording does not know: the function itself. */
  real?: { fn: unknown; self: unknown };
  /** The call with no recorded answer on whose result this one is made. */
  after?: AssumedCall;
}

const READS = new Set<Operation>(['get', 'has', 'keys', 'describe', 'prototype']);

const partAt = (args: unknown[], path: string[]): unknown =>
  path.reduce<unknown>((value, key) => (value as Record<string, unknown> | undefined)?.[key], args);

/** Answers outside calls from the recording, by target and arguments, in recorded order among equals. */
export class Calls {
  readonly consumed = new Set<number>();
  /** The indexes of `call` events, by target. */
  private readonly byTarget = new Map<string, { events: number[]; calls: CallEvent[]; start: number }>();
  /** The recorded calls that were made with other arguments, which is reported already. */
  private readonly replaced = new Set<number>();
  private latest = -1;

  constructor(private readonly session: Session) {
    session.recording.body.events.forEach((event, index) => {
      if (event.type !== 'call' || !isRef(event.target)) return;
      const key = session.functions.keyOf(event.target[1]);
      const list = this.byTarget.get(key) ?? { events: [], calls: [], start: 0 };
      list.calls.push(event);
      list.events.push(index);
      this.byTarget.set(key, list);
    });
  }

  private eventAt(index: number): CallEvent {
    return this.session.recording.body.events[index] as CallEvent;
  }

  /** The recorded calls of a target, used or not. */
  recorded(target: number | undefined): CallEvent[] {
    const list = target === undefined ? undefined : this.byTarget.get(this.session.functions.keyOf(target));
    return list?.calls ?? [];
  }

  private *candidates({ target, op }: Question, used = false): Generator<number> {
    const list = target === undefined ? undefined : this.byTarget.get(this.session.functions.keyOf(target));
    if (!list || target === undefined) return;
    while (this.consumed.has(list.events[list.start])) list.start++;
    // To a function, a getter or a setter is a call like any other.
    const isFunction = this.session.world.thing(target).kind !== 'opaque' && op === 'call';
    for (let i = used ? 0 : list.start; i < list.events.length; i++) {
      const index = list.events[i];
      const recorded = this.eventAt(index).op;
      const fits = recorded === op || (isFunction && (recorded === 'get' || recorded === 'set'));
      if (fits && this.consumed.has(index) === used) yield index;
    }
  }

  /** Another form of import gives a module's functions another object to hang on. */
  private isNamespace(recorded: Value, actual: unknown): boolean {
    const { world } = this.session;
    const thing = isRef(recorded) ? world.thing(recorded[1]) : undefined;
    const isPlain = thing?.kind === 'object' && !thing.inside && !thing.handle && thing.name !== undefined;
    return isPlain && isObject(actual) && world.idOf(actual) === undefined;
  }

  private compare(index: number, { op, self, args, anySelf }: Question): Comparison | undefined {
    const event = this.eventAt(index);
    const comparison = new Comparison(this.session);
    // `const { get } = client` and `client.get` are one call, where the recording shows no receiver or the run has none.
    const hasSelf = !anySelf && op !== 'await' && self !== undefined && tagOf(event.self) !== 'undefined';
    if (hasSelf && !this.isNamespace(event.self, self) && comparison.differs(event.self, self) !== undefined)
      return undefined;
    const paths = event.matching?.paths;
    if (paths) {
      const recorded = event.args.map((arg) => this.session.world.expected(arg));
      return paths.every((path) => comparison.walk(partAt(recorded, path), partAt(args, path), '') === undefined)
        ? comparison
        : undefined;
    }
    for (let i = 0; i < Math.max(args.length, event.args.length); i++) {
      if (comparison.leavesOtherwise(i < event.args.length ? event.args[i] : ['undefined'], args[i]) !== undefined)
        return undefined;
    }
    return comparison;
  }

  /** Finds and takes the recorded call that answers a question. */
  find(question: Question): number | undefined {
    const { session } = this;
    if (session.busy || session.declaring) return undefined;
    session.checkRunning();
    return session.quietly(() => {
      for (const index of this.candidates(question)) {
        const isAhead = (this.eventAt(index).ranBefore ?? 0) > (question.ranBefore ?? Number.POSITIVE_INFINITY);
        const comparison = isAhead ? undefined : this.compare(index, question);
        if (!comparison) continue;
        comparison.accept();
        this.consumed.add(index);
        session.history.push(index);
        if (!READS.has(this.eventAt(index).op)) session.failure.saw(question, this.eventAt(index).name);
        if (!READS.has(this.eventAt(index).op)) {
          if (index < this.latest && !session.request.comparing?.resultsOnly) this.judgeOrder(index);
          this.latest = Math.max(this.latest, index);
        }
        return index;
      }
      return undefined;
    });
  }

  /** A call comes after one that it was recorded before. */
  private judgeOrder(index: number): void {
    const { session } = this;
    const event = this.eventAt(index);
    const isAhead = (other: number): boolean =>
      other > index && this.consumed.has(other) && !READS.has(this.eventAt(other).op);
    const ahead = session.history
      .slice(-50)
      .find((other) => isAhead(other) && areDependent(session, event, this.eventAt(other)));
    if (ahead === undefined) {
      session.notes.add('The outside calls came in another order than the recorded one.');
      return;
    }
    const [first, second] = [event, this.eventAt(ahead)].map(({ name, args }) =>
      renderCall(
        session,
        name,
        args.map((arg) => session.world.expected(arg)),
      ),
    );
    const details = { where: session.here(), recorded: `${first}\n${second}`, actual: `${second}\n${first}` };
    session.report('order', `It called ${second} before ${first}, and the recorded call after.`, details);
  }

  answer(index: number, question?: Question): unknown {
    return this.session.timeline.playCall(index, question);
  }

  /** Plays a recorded call for one that does not match it. */
  answerWith(index: number): unknown {
    this.consumed.add(index);
    this.session.history.push(index);
    return this.answer(index);
  }

  /** Whether every recorded call of a function gave back the object that it was called on, for chaining. */
  returnsReceiver(target: number | undefined): boolean {
    const { world, timeline, recording } = this.session;
    const isChained = (event: CallEvent): boolean =>
      isRef(event.self) &&
      world.idIn(timeline.returnOf(recording.body.events.indexOf(event))?.value) === world.idIn(event.self);
    return this.recorded(target).length > 0 && this.recorded(target).every(isChained);
  }

  /** The call before the recorded failure that a new one varies or repeats. */
  replacedBy(question: Question): number | undefined {
    const { failure } = this.session;
    const { hasFailed, at, continuations } = failure.recorded;
    if (!hasFailed || continuations.has(question.target ?? -1)) return undefined;
    const varied = [...this.candidates(question)].filter((index) => index < at);
    const isRepeated = (index: number): boolean =>
      index < at && this.session.quietly(() => this.compare(index, question)) !== undefined;
    return (
      varied.find((index) => failure.recorded.gaveError(index)) ??
      varied[0] ??
      [...this.candidates(question, true)].find(isRepeated)
    );
  }

  /** A read may be repeated, or made early, where every recorded one gave the same. */
  reread(question: Question): { value: unknown } | undefined {
    const { session } = this;
    const reads = session.quietly(() =>
      [...this.candidates(question, true), ...this.candidates(question)].filter(
        (index) => READS.has(this.eventAt(index).op) && this.compare(index, question),
      ),
    );
    const answers = reads.map((index) => session.timeline.returnOf(index));
    const [first] = answers;
    if (!first || answers.some((each) => !each || each.threw || String(each.value) !== String(first.value)))
      return undefined;
    return { value: session.world.value(first.value) };
  }

  /** The key of the getter that a question calls. */
  private getterOf({ op, args, target }: Question): string | undefined {
    const slot = op === 'call' && args.length === 0 ? this.session.world.slots.of(target) : undefined;
    return slot?.role === 'get' ? slot.key : undefined;
  }

  ask(question: Question): unknown {
    const { session } = this;
    const { world, assumptions } = session;
    const isChanged = assumptions.listed.length > 0;
    const written =
      isChanged && this.getterOf(question) && assumptions.written(question.self, this.getterOf(question) as string);
    if (written) return written.value;
    if (isChanged) assumptions.noteWrite(question, true);
    const isTakenOver = assumptions.twins.isActive(world.idOf(question.self));
    const index = isTakenOver ? undefined : this.find(question);
    if (index !== undefined) return this.answer(index, question);
    const repeated = isTakenOver ? undefined : this.reread(question);
    if (repeated || session.busy) return repeated?.value;
    const [first] = this.recorded(question.target);
    if (first?.matching?.fallback && !session.declaring) return this.fallBack(question);
    const key = this.getterOf(question);
    if (key !== undefined && isObject(question.self))
      return readUnrecorded(session, question.self, key, question.name, true);
    if (first?.op === 'get' && question.op === 'call') return session.phantoms.make(question.name, true);
    return assumptions.answer(question);
  }

  /** Where the rule allows it, a call that matches none gets the latest recorded answer. */
  private fallBack(question: Question): unknown {
    const { session } = this;
    const latest = Math.max(...this.candidates(question), ...this.candidates(question, true));
    const ending = session.timeline.returnOf(latest) ?? this.refuse(question);
    const call = renderCall(session, this.eventAt(latest).name, question.args);
    session.notes.add(
      `${call} matches no recorded call, and got the latest recorded answer, as the rule's fallback allows.`,
    );
    if (!this.consumed.has(latest)) return this.answerWith(latest);
    if (ending.threw) throw session.world.value(ending.value);
    return session.world.value(ending.value);
  }

  /** Whether the run has done all that the recorded call did before it failed. */
  isPastFailure(): boolean {
    const { hasFailed, at } = this.session.failure.recorded;
    return hasFailed && (this.missing()[0] ?? at) >= at;
  }

  /** The recorded calls that this run has not made. */
  missing(): number[] {
    return this.session.recording.body.events.flatMap((_, index) => (this.isMissing(index) ? index : []));
  }

  private isMissing(index: number): boolean {
    const event = this.session.recording.body.events[index];
    if (event.type !== 'call' || READS.has(event.op) || this.consumed.has(index) || event.matching?.fallback)
      return false;
    if (event.op === 'await') return tagOf(event.self) !== 'undefined';
    return !event.runs || this.comparesCallback();
  }

  /** A call that returns nothing answers through its callback. */
  comparesCallback(): boolean {
    return tagOf(this.session.recording.body.result) === 'undefined';
  }

  /** The recording has no answer, and the run cannot go on without one. */
  refuse(question: Question): never {
    const { session } = this;
    const { cut } = session.recording.summary;
    const [nearest] = this.candidates(question);
    const name = nearest === undefined ? question.name : this.eventAt(nearest).name;
    const call = renderCall(session, name, question.args);
    if (session.declaring) session.stop('new-call', `it calls ${call}`);
    session.phantoms.excuse(question.args);
    if (/(^|\.)process\.(exit|abort|reallyExit)$/.test(name))
      session.stop('exit', `It called ${call}, which would end the process.`);
    if (cut) session.stop('unrecorded', `The recording stops before ${call}, because ${cut}.`);
    return session.stop(...departureOf(session, { ...question, name }, nearest));
  }

  /** Reports a call that has no recorded answer. Past the failure, the recording has no say in what is right. */
  reportNew(question: Question): void {
    const { session } = this;
    const nearest = [...this.candidates(question)].find((index) => !this.replaced.has(index));
    if (session.ended || this.isPastFailure()) return;
    if (nearest !== undefined) this.replaced.add(nearest);
    const [kind, message, details] = departureOf(session, question, nearest);
    session.report(kind, message, { ...details, where: session.here() });
  }

  /** Reports the recorded calls that the run never made. */
  reportMissing(): void {
    const { session } = this;
    const { body, sources } = session.recording;
    const missing = this.missing().filter((index) => !this.replaced.has(index));
    if (missing.length === 0) return;
    const event = this.eventAt(missing[0]);
    const args = event.args.map((arg) => session.quietly(() => session.world.expected(arg)));
    const call = event.op === 'await' ? `await ${event.name}` : renderCall(session, event.name, args);
    const frame = body.frames[event.frame];
    const more = missing.length > 1 ? `, nor ${missing.length - 1} more of the recorded outside calls` : '';
    session.report('missing-call', `It did not call ${call}${more}.`, {
      where: frame && whereIn(sources[frame.module], frame.file, event.line),
      recorded: event.op === 'await' ? call : renderCall(session, event.name, args, true),
    });
  }
}

/** How a call departs from the nearest recorded one, or from the recording where there is none. */
function departureOf(
  session: Session,
  { name, args }: Question,
  nearest: number | undefined,
): Parameters<Session['stop']> {
  const actual = renderCall(session, name, args, true);
  if (nearest === undefined)
    return ['new-call', `It called ${renderCall(session, name, args)}, which the recorded call did not.`, { actual }];
  const given = (session.recording.body.events[nearest] as CallEvent).args;
  const recorded = renderCall(
    session,
    name,
    given.map((arg) => session.quietly(() => session.world.expected(arg))),
    true,
  );
  const edited = args.map((arg, i) => session.amendments.within(arg, `argument ${i + 1}`)).find(Boolean);
  if (edited) return ['arguments', `It called ${name} with other arguments: ${edited} was edited.`, { actual }];
  const what = recorded === actual ? 'on another object, or with other objects' : 'with other arguments';
  return ['arguments', `It called ${name} ${what}.`, { recorded, actual }];
}
