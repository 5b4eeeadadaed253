import { isObject } from '../../recording/builtins.js';
import type { CallEvent, Operation } from '../../recording/events.js';
import { isRef, tagOf, type Value } from '../../recording/values.js';
import { Comparison } from './compare.js';
import { areDependent } from './order.js';
import { whereIn } from './program.js';
import { renderCall } from './render.js';
import type { Session } from './session.js';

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
}

const READS = new Set<Operation>(['get', 'has', 'keys', 'describe', 'prototype']);

const partAt = (args: unknown[], path: string[]): unknown =>
  path.reduce<unknown>((value, key) => (value as Record<string, unknown> | undefined)?.[key], args);

/** Answers outside calls from the recording, by target and arguments, in recorded order among equals. */
export class Calls {
  readonly consumed = new Set<number>();
  /** The indexes of `call` events, by target. */
  private readonly byTarget = new Map<string, { events: number[]; calls: CallEvent[]; start: number }>();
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

  answer(index: number): unknown {
    return this.session.timeline.playCall(index);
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

  ask(question: Question): unknown {
    const index = this.find(question);
    if (index !== undefined) return this.answer(index);
    const repeated = this.reread(question);
    if (repeated || this.session.busy) return repeated?.value;
    const [first] = this.recorded(question.target);
    if (first?.matching?.fallback && !this.session.declaring) return this.fallBack(question);
    if (first?.op === 'get' && question.op === 'call') return this.session.phantoms.make(question.name, true);
    return this.refuse(question);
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
    if (!this.consumed.has(latest)) {
      this.consumed.add(latest);
      return this.answer(latest);
    }
    if (ending.threw) throw session.world.value(ending.value);
    return session.world.value(ending.value);
  }

  /** Whether the run has done all that the recorded call did before it failed. */
  isPastFailure(): boolean {
    const { failedAt, events } = this.session.recording.body;
    return failedAt !== undefined && events.slice(0, failedAt).every((_, index) => !this.isMissing(index));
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

  /** The recording has no answer: says how the run departs from it, and stops. */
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
    const actual = renderCall(session, name, question.args, true);
    if (this.isPastFailure()) {
      session.stop(
        'progress',
        `It got past the recorded failure, and went on to call ${call}, which the recording cannot answer.`,
        { actual },
      );
    }
    if (nearest === undefined)
      session.stop('new-call', `It called ${call}, which the recorded call did not.`, { actual });
    const event = this.eventAt(nearest);
    const recorded = renderCall(
      session,
      name,
      event.args.map((arg) => session.quietly(() => session.world.expected(arg))),
      true,
    );
    const edited = question.args.map((arg, i) => session.amendments.within(arg, `argument ${i + 1}`)).find(Boolean);
    if (edited) session.stop('arguments', `It called ${name} with other arguments: ${edited} was edited.`, { actual });
    const what = recorded === actual ? 'on another object, or with other objects' : 'with other arguments';
    return session.stop('arguments', `It called ${name} ${what}.`, { recorded, actual });
  }

  /** Reports the recorded calls that the run never made. */
  reportMissing(): void {
    const { session } = this;
    const { body, sources } = session.recording;
    const missing = body.events.map((_, index) => index).filter((index) => this.isMissing(index));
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
