import { SeamOptionsError } from './errors.js';
import type { AnyFunction, Settings } from './options.js';
import type { Eventual } from './outcome.js';
import { resolve } from './settings.js';
import { SETTINGS, validate, validateId } from './validation.js';

const MOST_COMBINATIONS = 1_000_000;

/**
 * Calls a function with every combination of the candidates, and records each call for the seam `id`. Each call gets
 * its own copies, and one that throws is recorded too. Gives how many there were: as a promise, if the function is async.
 */
export function recordCombinations<F extends AnyFunction>(
  id: string,
  fn: F,
  candidates: readonly (readonly unknown[])[],
  options: Settings = {},
): ReturnType<F> extends PromiseLike<unknown> ? Promise<number> : number {
  validateId('recordCombinations', id);
  const caller = `recordCombinations('${id}')`;
  validate(caller, options, SETTINGS);
  if (
    typeof fn !== 'function' ||
    !Array.isArray(candidates) ||
    !candidates.every((list) => Array.isArray(list) && list.length > 0)
  ) {
    throw new SeamOptionsError(
      `${caller} takes a function, then a list of values for each argument, as in [[1, 2], ['a', 'b']].`,
    );
  }
  const total = candidates.reduce((product, { length }) => product * length, 1);
  if (total > MOST_COMBINATIONS)
    throw new SeamOptionsError(
      `${caller}: ${total} combinations are more than ${MOST_COMBINATIONS}. Give fewer values.`,
    );
  const { SeamCall } = require('./call.js') as typeof import('./call.js');
  const { recordCalls } = require('./modes.js') as typeof import('./modes.js');
  const settings = { ...resolve(options), dupArgs: true };

  /** The last argument varies fastest. */
  function combination(index: number): unknown[] {
    let rest = index;
    return candidates
      .toReversed()
      .map((list) => {
        const value = list[rest % list.length];
        rest = Math.floor(rest / list.length);
        return value;
      })
      .reverse();
  }
  const record = (index: number): unknown =>
    recordCalls(new SeamCall(id, { old: fn, new: undefined }, settings, undefined, combination(index)));
  async function recordRest(pending: unknown, next: number): Promise<number> {
    await pending;
    for (let index = next; index < total; index++) await record(index);
    return total;
  }
  let count: Eventual<number> = total;
  for (let index = 0; index < total && count === total; index++) {
    const outcome = record(index);
    if (outcome instanceof Promise) count = recordRest(outcome, index + 1);
  }
  return count as never;
}
