// What a seam does in each mode, but for a shadow.
import { reasonOf } from '../agent/log.js';
import type { SeamCall } from './call.js';
import type { Outcome } from './errors.js';
import { log } from './log.js';
import { describeOutcome, differenceOf } from './mismatch.js';
import { after, type Eventual, isExpected } from './outcome.js';
import { Take } from './take.js';
import { masked } from './workplace.js';

export function recordCalls(call: SeamCall): Eventual<Outcome> {
  const take = new Take(call.id, call.settings);
  return after(call.run('old', call.arguments(), take), (old) => {
    const id = take.keep();
    if (id) log(call.settings, 'debug', `the seam ${call.id} recorded ${id}`);
    return old;
  });
}

export function fallbackOnError(call: SeamCall): Eventual<Outcome> {
  const [first, second] = [call.arguments(), call.arguments()];
  return after(call.run('new', first), (fresh) => {
    if (!fresh.threw || isExpected(fresh.value, call.settings)) return fresh;
    log(call.settings, 'warn', `the seam ${call.id} falls back on old, as new ${masked(describeOutcome(fresh))}`);
    return call.run('old', second);
  });
}

export function callBoth(call: SeamCall): Eventual<Outcome> {
  const { settings } = call;
  const take = new Take(call.id, settings);
  const [first, second] = [call.arguments(), call.arguments()];
  return after(call.run('old', first, take), (old) =>
    after(call.run('new', second), (fresh) => {
      let path: string | undefined;
      try {
        path = differenceOf(old, fresh, settings);
      } catch (error) {
        call.warn(`its results could not be compared, so it gives the old one: ${reasonOf(error)}`);
        return old;
      }
      if (path === undefined) return fresh;
      const recording = take.keep(`new ${describeOutcome(fresh)}`);
      call.mismatch(
        { old, new: fresh, reason: `They differ in ${path === 'result' ? 'the result' : path}.`, recording },
        call.raises,
      );
      return settings.returnOldOnResultMismatch ? old : fresh;
    }),
  );
}
