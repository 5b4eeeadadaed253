// The user's answers to calls that the recording cannot answer: from `--answers`, or as `verify --accept` kept them.
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { isObject } from '../../../recording/builtins.js';
import { DumpError } from '../../../recording/dump/error.js';
import { attempt, type Ending } from '../ending.js';
import { outsideGuards } from '../realm.js';
import { renderCall } from '../render.js';
import type { Session } from '../session.js';
import { decodeAnswer, encodeAnswer, type KeptAnswer } from './kept-answers.js';
import type { AssumedCall } from './results.js';

/** An answer that was given a callback may never call it. */
const CALLBACK_PATIENCE_MS = 3000;

type AnswerTable = Record<string, (...args: unknown[]) => unknown>;

export async function loadAnswers(file: string): Promise<AnswerTable> {
  const loaded = await outsideGuards(() => import(pathToFileURL(file).href)).catch((error: Error) => {
    throw new DumpError(`cannot load the answers in ${file}: ${String(error?.message).split('\n')[0]}`);
  });
  const table: unknown = loaded.default ?? loaded;
  const wrong = isObject(table) && Object.entries(table).find(([, each]) => typeof each !== 'function');
  if (typeof table === 'object' && table && !wrong) return table as AnswerTable;
  const fault = wrong ? `"${wrong[0]}" is no function` : 'it exports no object';
  throw new DumpError(`cannot use the answers in ${file}: ${fault}. Write module.exports = { 'db.query': (sql) => … }`);
}

/** A module that answers a call, for the user to fill in. */
export function answersFileFor({ callee, text, question, wasAwaited }: AssumedCall): string {
  const isCalledBack = typeof question.args.at(-1) === 'function';
  const names = question.args.map((_, i) =>
    isCalledBack && i === question.args.length - 1 ? 'callback' : `argument${i + 1}`,
  );
  return [
    'module.exports = {',
    `  // The replay asks for ${text.replace(/[\r\n\u2028\u2029]+/g, ' ')}`,
    `  ${JSON.stringify(callee)}: ${wasAwaited && !isCalledBack ? 'async ' : ''}(${names.join(', ')}) => {`,
    `    ${isCalledBack ? 'callback(null, undefined);' : 'return undefined;'} // What the real call gives`,
    '  },',
    '};',
    '',
  ].join('\n');
}

export class Answers {
  table: AnswerTable = {};
  /** All that this run was given. */
  readonly given: KeptAnswer[] = [];
  private readonly kept: KeptAnswer[];
  private readonly pending = new Set<Promise<unknown>>();

  constructor(private readonly session: Session) {
    this.kept = JSON.parse(session.request.keptAnswers?.[session.recording.summary.id] ?? '[]');
  }

  /** Gives undefined where there is no answer to this call. */
  find({ callee, question: { args } }: AssumedCall): (() => unknown) | undefined {
    const isKept = this.kept.some((each) => each.callee === callee);
    if (!isKept && !Object.hasOwn(this.table, callee)) return undefined;
    const call = renderCall(this.session, callee, args, true);
    if (Object.hasOwn(this.table, callee)) return () => this.ask({ call, callee }, args);
    const at = this.kept.findIndex((each) => each.call === call);
    return at < 0 ? undefined : () => this.repeat(this.kept.splice(at, 1)[0], args);
  }

  /** Waits for one answer that is under way. Gives whether there was any. */
  async wait(): Promise<boolean> {
    if (this.pending.size === 0) return false;
    await Promise.race(this.pending);
    return true;
  }

  private track(promise: Promise<unknown>): void {
    const done = (): boolean => this.pending.delete(tracked);
    const tracked: Promise<unknown> = promise.then(done, done);
    this.pending.add(tracked);
  }

  private ask(answer: KeptAnswer, args: unknown[]): unknown {
    const { session } = this;
    const keep = ({ threw, value }: Ending): void => {
      Object.assign(answer, { value: session.quietly(() => encodeAnswer(value)), threw: threw || undefined });
    };
    const { promise: calledBack, resolve } = deferred();
    const relayed = args.map((arg, position) => {
      if (typeof arg !== 'function' || session.phantoms.has(arg)) return arg;
      return (...values: unknown[]): unknown => {
        answer.calledBack ??= [position, session.quietly(() => values.map((each) => encodeAnswer(each)))];
        resolve();
        return void session.assumptions.clock.set(arg, 0, values);
      };
    });
    this.given.push(answer);
    const ending = attempt(() => outsideGuards(() => this.table[answer.callee](...relayed)));
    const then: unknown = !ending.threw && isObject(ending.value) && Reflect.get(ending.value, 'then');
    if (typeof args.at(-1) === 'function' && !ending.threw)
      this.track(Promise.race([calledBack, setTimeout(CALLBACK_PATIENCE_MS, 0, { ref: false })]));
    if (typeof then !== 'function') {
      keep(ending);
      if (ending.threw) throw ending.value;
      return ending.value;
    }
    answer.promised = true;
    const promise = outsideGuards(async () => ending.value);
    this.track(
      promise.then(
        (value) => keep({ threw: false, value }),
        (value) => keep({ threw: true, value }),
      ),
    );
    return promise;
  }

  private repeat(answer: KeptAnswer, args: unknown[]): unknown {
    this.given.push(answer);
    const value = decodeAnswer(answer.value);
    const [position, values] = answer.calledBack ?? [];
    if (position !== undefined) this.session.assumptions.clock.set(args[position], 0, values?.map(decodeAnswer) ?? []);
    if (answer.promised) return answer.threw ? Promise.reject(value) : Promise.resolve(value);
    if (answer.threw) throw value;
    return value;
  }
}

function deferred(): { promise: Promise<void>; resolve: () => void } {
  let resolve = (): void => {};
  const promise = new Promise<void>((given) => {
    resolve = given;
  });
  return { promise, resolve };
}
