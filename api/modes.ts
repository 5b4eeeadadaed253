// What a seam does in each mode, but for a shadow.
import { reasonOf } from '../agent/log.js';
import type { SeamCall } from './call.js';
import { copyOf } from './copy.js';
import type { Outcome } from './errors.js';
import { log } from './log.js';
import { describeOutcome, differenceOf, placeOfDifference } from './mismatch.js';
import { after, type Eventual, isExpected } from './outcome.js';
import { Take } from './take.js';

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
    log(call.settings, 'warn', `the seam ${call.id} falls back on old, as new ${call.masked(describeOutcome(fresh))}`);
    return call.run('old', second);
  });
}

export function callBoth(call: SeamCall): Eventual<Outcome> {
  const { settings } = call;
  const take = new Take(call.id, settings);
  const [first, second] = [call.arguments(), call.arguments()];

  function judge(old: Outcome, asItWas: Outcome, fresh: Outcome): Outcome {
    let path: string | undefined;
    try {
      path = differenceOf(asItWas, fresh, settings);
      // A function that returns nothing is known by what it does to its arguments.
      const isMute = path === undefined && !old.threw && old.value === undefined && !settings.resultsOnly;
      if (isMute && settings.dupArgs) path = placeOfDifference(first, second, 'arguments', settings);
    } catch (error) {
      call.warn(`its results could not be compared, so it gives the old one: ${reasonOf(error)}`);
      return old;
    }
    if (path === undefined) return fresh;
    const recording = take.keep(call.masked(`new ${describeOutcome(fresh)}`));
    const reason = `They differ in ${path === 'result' ? 'the result' : path}.`;
    call.mismatch({ old: asItWas, new: fresh, reason, recording }, call.raises);
    return settings.returnOldOnResultMismatch ? old : fresh;
  }

  return after(call.run('old', first, take), (old) => {
    // The result may be an argument, or something else that `new` is about to change.
    const asItWas = old.threw ? old : { threw: false, value: snapshotOf(old.value) };
    return after(call.run('new', second), (fresh) => judge(old, asItWas, fresh));
  });
}

function snapshotOf(value: unknown): unknown {
  try {
    return copyOf(value);
  } catch {
    // A registered type's own code has failed, which the comparison will report.
    return value;
  }
}
