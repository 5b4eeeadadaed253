// Makes the recorded call again, and plays the outside's part until it ends.
import { setImmediate } from 'node:timers/promises';
import { types } from 'node:util';
import { promiseHooks } from 'node:v8';
import { stateOf } from '../../instrument/promise-state.js';
import { isObject } from '../../recording/builtins.js';
import { isRef } from '../../recording/values.js';
import { Comparison } from './compare.js';
import { attempt, type Ending, whenSettled } from './ending.js';
import { compareFinalState, type Finding } from './final-state.js';
import type { Session } from './session.js';
import { subjectOf } from './subject.js';

export interface Run {
  /** Missing where the call never ended. */
  ending?: Ending;
  /** What a generator yielded. */
  yielded?: unknown[];
  /** A call that was followed had returned the recorded value, whatever became of that later. */
  returnedAlike?: boolean;
  /** How the state differed when it ended. */
  findings: Finding[];
  /** Whether the caller, or a request's client, still has no answer. */
  isUnfinished(): boolean;
}

export const notRun = (): Run => ({ findings: [], isUnfinished: () => true });

export async function runRoot(session: Session): Promise<Run> {
  const { world, functions, timeline, recording, assumptions, failure } = session;
  const { root } = recording.body;
  const { handlers } = timeline.deliveries;
  let following: Ending | undefined;
  const isUnfinished = (): boolean => {
    if (root.how === 'serve')
      return (
        handlers.areWaiting ||
        !(failure.response.isSent || failure.response.status || failure.hasContinued || handlers.hasAnswered)
      );
    return following ? failure.recorded.continuations.size > 0 && !failure.hasContinued : !run.ending;
  };
  const run: Run = { findings: [], isUnfinished };
  const stops: unknown[] = [];
  /** The recorder took the state either as the promise was resolved or just after. Matching either is enough. */
  let sameWhenResolved = false;

  const end = (ending: Ending | undefined): void => {
    if (session.ended) return;
    run.ending = ending;
    if (ending && !sameWhenResolved && !recording.summary.cut) run.findings = compareFinalState(session);
    session.ended = true;
  };

  // The recorded function comes first, so that its class is made before any instance.
  if (!session.direct) world.value(root.target);
  const self = world.value(root.self, 'this');
  const args = root.args.map((arg, i) => world.value(arg, `argument ${i + 1}`));
  // An `await` tells the hooks of its job only if they were on when it began to wait.
  if (timeline.countsSteps) stops.push(promiseHooks.onAfter(() => timeline.deliverDue()));
  if (root.followed) stops.push(promiseHooks.onAfter(() => timeline.onDelivered?.()));
  if (failure.mayBeMended) stops.push(failure.watchPromises());
  timeline.start();
  const called = attempt(() => {
    if (root.how === 'serve') return undefined;
    const fn = subjectOf(session, self);
    return root.how === 'new'
      ? Reflect.construct(fn, args, self as typeof fn)
      : Reflect.apply(fn, functions.classes.unwrap(self), args);
  });

  let settled: Promise<unknown> | undefined;
  if (called.threw) end(called);
  else if (root.how === 'serve') following = called;
  else if (root.how === 'iterate' && root.made !== undefined) {
    const yielded: unknown[] = [];
    run.yielded = yielded;
    world.bind(root.made, called.value);
    if (root.followed) following = { threw: false, value: undefined };
    timeline.deliveries.onStep = (generator, { threw, value }) => {
      const result = value as IteratorResult<unknown>;
      if (generator !== root.made) return;
      if (threw || result.done) end({ threw, value: threw ? value : result.value });
      else yielded.push(result.value);
    };
  } else if (root.how === 'call' && (root.awaited ? isObject(called.value) : types.isPromise(called.value))) {
    const promise = Promise.resolve(called.value);
    let resolved = stateOf(promise).state !== 'pending';
    const onResolved = (): void => {
      resolved = true;
      if (!session.ended && !recording.summary.cut) sameWhenResolved = compareFinalState(session).length === 0;
    };
    if (resolved) onResolved();
    stops.push(promiseHooks.onSettled((each) => each === promise && onResolved()));
    session.hasEnded = () => resolved && stateOf(promise).state !== 'pending';
    settled = new Promise((resolve) => whenSettled(promise, (ending) => resolve(end(ending))));
  } else if (root.followed) {
    following = called;
    // What it returned may be how the outside comes by the code that uses the callback.
    const comparison = new Comparison(session);
    const { result } = recording.body;
    run.returnedAlike = result !== undefined && comparison.leavesOtherwise(result, called.value) === undefined;
    comparison.accept();
    const callback = root.args.findLast((arg) => isRef(arg) && world.thing(arg[1]).kind === 'function');
    const uses = recording.body.events.flatMap((event, i) =>
      event.type === 'call' && `${event.target}` === `${callback}` ? i : [],
    );
    // The recording ended with the turn in which the callback was used.
    const endIfUsed = (): void => {
      if (uses.some((i) => session.calls.consumed.has(i))) end(called);
    };

    timeline.onDelivered = endIfUsed;
  } else if (failure.recorded.hasFailed && assumptions.listed.length > 0) {
    // The recorded call failed before it could leave work running. What a fix leaves may fail too.
    following = called;
  } else end(called);

  timeline.deliverDue();
  do await setImmediate();
  while (
    !session.ended &&
    (assumptions.runSoon() || timeline.deliverNext() || (await assumptions.runLater(isUnfinished)))
  );
  // A function that runs as it is waits for real timers and services.
  if (session.direct && !session.ended) await settled;
  for (const stop of stops) (stop as () => void)();
  end(handlers.failure ?? following);
  return run;
}
