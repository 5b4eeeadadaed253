// Changed code goes on where the recording has no answer, for as long as any answer would do. All of it is listed.
import { isObject } from '../../../recording/builtins.js';
import { step } from '../../likeness.js';
import type { Assumption } from '../../result.js';
import { currentCallSite } from '../call-site.js';
import type { Question } from '../calls.js';
import { runErrorHandler } from '../failure/error-handler.js';
import { renderCall } from '../render.js';
import type { Session } from '../session.js';
import { traceOf } from '../stacks.js';
import { Answers, answersFileFor } from './answers.js';
import { Callbacks, isAboutListeners } from './callbacks.js';
import { Clock, SOON_MS } from './clock.js';
import { answerForFramework, isChainedOnResponse } from './http.js';
import { Packages } from './packages.js';
import { Random } from './random.js';
import { tryPackage } from './real-calls.js';
import { type AssumedCall, unknownResult } from './results.js';
import { Surroundings } from './surroundings.js';
import { Twins } from './twins.js';

/** Code that polls would otherwise go on for ever. */
const MOST_ASSUMPTIONS = 10_000;

const CONVERSION = /(^|\.)(toString|valueOf|toJSON)$|\[Symbol/;

/** `whole` has the arguments in full, for the digest of a behaviour. */
export type Listed = Assumption & { whole?: string };

const needOf = ({ text }: AssumedCall, what = 'the result of'): string =>
  `It needs ${what} ${text}, which the recording does not hold.`;

export class Assumptions {
  readonly listed: Listed[] = [];
  readonly calls: AssumedCall[] = [];
  readonly clock: Clock;
  readonly random: Random;
  readonly packages: Packages;
  readonly twins: Twins;
  readonly callbacks: Callbacks;
  readonly answers: Answers;
  answersFile: string | undefined;
  /** Whether the code is compiled so that it stops where it decides on a value that is not known. */
  marksDecisions = true;
  private readonly writes: { self: unknown; key: string; value: unknown }[] = [];
  private madeSurroundings: Surroundings | undefined;

  constructor(private readonly session: Session) {
    this.clock = new Clock(session);
    this.random = new Random(session.recording.summary.id);
    this.packages = new Packages(session);
    this.twins = new Twins(session);
    this.callbacks = new Callbacks(session);
    this.answers = new Answers(session);
  }

  get surroundings(): Surroundings {
    this.madeSurroundings ??= new Surroundings(this.session);
    return this.madeSurroundings;
  }

  /** Unchanged code that asks for more has already departed from its recording. */
  get areAllowed(): boolean {
    const { direct, recording, request, program } = this.session;
    return (
      this.marksDecisions && !direct && !recording.summary.cut && (program.hasEdits || request.subject !== undefined)
    );
  }

  add(kind: Assumption['kind'], text: string, whole?: string): Listed {
    const { session } = this;
    if (this.listed.length >= MOST_ASSUMPTIONS)
      session.stop('new-call', `It went on for ${MOST_ASSUMPTIONS} calls that the recording cannot answer.`);
    const place = session.here();
    const listed = { kind, text, where: place && { file: place.file, line: place.line }, whole };
    if (!session.ended && !session.looking) this.listed.push(listed);
    return listed;
  }

  /** Lists what the verdict takes for granted. */
  addLast(text: string): void {
    const place = traceOf(this.session.failure.raised?.value).where;
    this.listed.push({ kind: 'call', text, where: place && { file: place.file, line: place.line } });
  }

  /** What a getter gives, once the code has given its setter a value that the recording does not know. */
  written(self: unknown, key: string): { value: unknown } | undefined {
    const { response } = this.session.failure;
    const isShared = response.isGiven(self);
    const { status } = response;
    if (isShared && /^status(Code)?$/.test(key) && status !== undefined && this.writes.length > 0)
      return { value: status };
    return this.writes.findLast(
      (each) => each.key === key && (each.self === self || (isShared && response.isGiven(each.self))),
    );
  }

  /** With `isRecorded`, the write only matters where it replaces one that was not. */
  noteWrite({ self, target, args }: Question, isRecorded: boolean): void {
    const { key, role } = this.session.world.slots.of(target) ?? {};
    if (key !== undefined && role === 'set' && (!isRecorded || this.written(self, key)))
      this.writes.push({ self, key, value: args[0] });
  }

  /** A package has read the clock or randomness, which is listed once for each place. */
  within(kind: Assumption['kind'], text: string): void {
    const line = this.session.here()?.line;
    if (!this.listed.some((each) => each.text === text && each.where?.line === line)) this.add(kind, text);
  }

  /** Lists a call, and reports it where it departs from what the recorded call did. */
  list(kind: Assumption['kind'], { question, callee, text, isReported }: AssumedCall): Listed {
    const { session } = this;
    session.phantoms.excuse(question.args);
    if (!session.declaring && !question.after && !isReported) session.calls.reportNew({ ...question, name: callee });
    return this.add(kind, text, session.request.exact ? renderCall(session, callee, question.args, true) : undefined);
  }

  private describe(question: Question, written?: string): AssumedCall {
    const { session } = this;
    const name = written ?? question.name;
    const callee = question.op === 'new' && !name.startsWith('new ') ? `new ${name}` : name;
    const text =
      question.op === 'set'
        ? renderCall(session, `${callee} = `, question.args.slice(-1))
        : renderCall(session, callee, question.args);
    return { question, callee, text, isSuspect: false, where: session.here() };
  }

  /** Answers a call of a built-in. */
  instead<T>(question: Question, kind: Assumption['kind'], give: () => T): T {
    if (!this.areAllowed || this.session.declaring) this.session.calls.refuse(question);
    const call = this.describe(question);
    const answer = this.answers.find(call);
    this.list(answer ? 'answer' : kind, call);
    return answer ? (answer() as T) : give();
  }

  /** Answers an outside call that the recording cannot. */
  answer(question: Question): unknown {
    const { session } = this;
    this.packages.checkReach();
    const isCall = question.op === 'call' || question.op === 'new';
    const isOver = !session.declaring && (session.ended || session.hasEnded());
    if (!this.areAllowed || isOver || !(isCall || question.op === 'set' || question.op === 'delete'))
      return session.calls.refuse(question);
    const site = session.quietly(currentCallSite);
    const setter = session.world.slots.of(question.target);
    const call =
      setter?.role === 'set'
        ? this.describe(
            { ...question, op: 'set' },
            step(session.world.nameOf(session.world.idOf(question.self) ?? setter.holder), setter.key),
          )
        : this.describe(question, isCall ? site.callee : undefined);
    const [specifier] = question.args;
    const from =
      /^(require|import)$/.test(question.name) || call.callee === 'require'
        ? session.program.withOutline(site.outline)
        : undefined;
    if (from && typeof specifier === 'string') {
      const value = session.variables.declarations.imports.value(from, { specifier, path: [] }, specifier);
      return question.name === 'import' ? Promise.resolve(value) : value;
    }
    if (!session.declaring) session.failure.saw(question, call.callee);
    const answer = session.declaring ? undefined : this.answers.find(call);
    if (answer) {
      this.list('answer', call);
      return answer();
    }
    const real = isCall ? (answerForFramework(session, call) ?? tryPackage(session, call)) : undefined;
    if (real) return real.value;
    if (session.declaring || /(^|\.)process\.(exit|abort|reallyExit)$/.test(call.callee))
      session.calls.refuse({ ...question, name: call.callee });
    // `filter` and its kin decide on the result unseen, and so does the engine as it converts a value.
    const isConversion = CONVERSION.test(question.name) && !CONVERSION.test(site.callee ?? '');
    if (site.builtin || isConversion) this.needAnswer(this.describe(question));
    const wrapped = isCall ? session.functions.wrappedBy(question.target) : undefined;
    if (wrapped) {
      this.list('call', { ...call, text: `${call.text}, as the method that it wraps` });
      return Reflect.apply(wrapped, question.self, question.args);
    }
    this.noteWrite(question, false);
    return isCall ? this.returnNormally(call) : this.list('call', call) && true;
  }

  private returnNormally(call: AssumedCall): unknown {
    const { session } = this;
    const { question } = call;
    const handedOn = session.failure.handOn(question);
    const replaced = session.calls.replacedBy(question);
    this.list('call', call);
    if (handedOn !== undefined) return session.calls.answerWith(handedOn);
    this.calls.push(call);
    call.isSuspect = replaced !== undefined || question.after?.isSuspect === true;
    // Whether the edit mends what went wrong there, only the outside can say.
    if (replaced !== undefined && session.failure.recorded.gaveError(replaced)) this.needAnswer(call);
    this.callbacks.take(call);
    if (session.failure.isRaisedBy(question)) runErrorHandler(session, question.args[0]);
    const isChained =
      isObject(question.self) &&
      (isAboutListeners(call.callee) ||
        isChainedOnResponse(session, call) ||
        session.calls.returnsReceiver(question.target));
    return isChained ? question.self : unknownResult(session, call);
  }

  /** Stands for the result of a recorded call whose answer no longer holds, or that never came. */
  inPlaceOf(callee: string, isSettled: boolean): unknown {
    const question: Question = { op: 'call', target: undefined, self: undefined, args: [], name: callee };
    const call: AssumedCall = { question, callee, text: `${callee}(…)`, isSuspect: false };
    if (isSettled) call.wasAwaited = true;
    this.add('call', call.text);
    return unknownResult(this.session, call, isSettled);
  }

  needAnswer(call: AssumedCall): never {
    const { session } = this;
    if (!session.ended && !session.declaring) this.answersFile ??= answersFileFor(call);
    // A method that was read, and whose call this keeps from being made, is no reason to stop.
    session.phantoms.takeUnanswered();
    return session.stop('new-call', needOf(call));
  }

  /** The run has ended, and only this call's real answer could tell whether it ended rightly. */
  reportNeed(call: AssumedCall, what?: string): void {
    this.answersFile ??= answersFileFor(call);
    this.session.report('new-call', needOf(call, what), { where: call.where });
  }

  /** Runs one callback that only waits for its turn. Gives whether there was one. */
  runSoon(): boolean {
    return this.clock.timers.size > 0 && this.clock.fire(SOON_MS);
  }

  /** The recording has no event left. Does one thing that the code may be waiting for, and gives whether it did. */
  async runLater(isUnfinished: () => boolean): Promise<boolean> {
    const { failure, timeline } = this.session;
    if (failure.emitAgain() || (await this.answers.wait()) || this.packages.giveUp()) return true;
    if (!isUnfinished() || !this.areAllowed) return false;
    // A long timer may be a time limit on what a listener waits for.
    return (
      timeline.deliveries.settleUnsettled() ||
      this.callbacks.callOverdue() ||
      (this.callbacks.listeners.length === 0 && this.clock.fire(Number.MAX_VALUE))
    );
  }
}
