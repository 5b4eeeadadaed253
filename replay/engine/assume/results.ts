// The result of an outside call that has no recorded answer. The code may await, chain, pass on, return or drop it.
import type { Difference } from '../../result.js';
import type { Question } from '../calls.js';
import type { Session } from '../session.js';
import { isDataMethod } from '../world/phantoms.js';

/** A call that is taken to have returned normally. */
export interface AssumedCall {
  question: Question;
  /** As the source spells it, and as `--answers` knows it. */
  callee: string;
  /** With its arguments. */
  text: string;
  where?: Difference['where'];
  /** It stands in place of a call that the failure came after, so the failure may rest on any part of its result. */
  isSuspect: boolean;
  /** A difference speaks of it already. */
  isReported?: boolean;
  /** The code has gone on from its success, after an `await` or in a callback. */
  wasAwaited?: true;
  /** What must end before it settles. */
  after?: Promise<unknown>;
}

/** The engine reads these of an iterator's result and of a value that it converts, and then decides unseen. */
const DECISIVE = /^(done|toJSON|toString|valueOf|length)$/;

export function unknownResult(session: Session, call: AssumedCall, isSettled = false, path: string[] = []): object {
  const { phantoms, assumptions, calls, failure } = session;
  const fail = (): never => assumptions.needAnswer(call);
  const settle = async (): Promise<unknown> => {
    call.wasAwaited = true;
    await call.after;
    return unknownResult(session, call, true);
  };
  return phantoms.create(`[result of ${[`${call.callee}(…)`, ...path].join('.')}]`, {
    fail,
    takesWrites: !call.isSuspect,
    get(key) {
      const isPromise = !isSettled && path.length === 0;
      if (isPromise && (key === 'then' || key === 'catch' || key === 'finally'))
        return (...handlers: unknown[]) => Reflect.apply(Promise.prototype[key], settle(), handlers);
      if (key === 'then') return undefined;
      const isEarly = isSettled && failure.recorded.hasFailed && !calls.isPastFailure();
      if (call.isSuspect || isEarly || DECISIVE.test(key) || failure.recorded.isNamedByCause(key)) return fail();
      return unknownResult(session, call, isSettled, [...path, key]);
    },
    call(op, self, args) {
      const isOnData =
        isSettled || path.length > 1 || args.some((arg) => typeof arg === 'function' && !phantoms.has(arg));
      if (isOnData && isDataMethod(path.at(-1) ?? '')) return fail();
      return calls.ask({
        op,
        target: undefined,
        self,
        args,
        name: [`${call.callee}(...)`, ...path].join('.'),
        after: call,
      });
    },
  });
}
