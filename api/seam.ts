import type { Functions } from './call.js';
import { SeamOptionsError } from './errors.js';
import type { AnyFunction, SeamOptions } from './options.js';
import { after, give } from './outcome.js';
import { type Resolved, resolver } from './settings.js';
import { MODES, OF_SEAM, validate, validateId } from './validation.js';

/** The latest seam of each id, for `verify`. */
export const seams = new Map<string, Functions>();

/** A seam that only passes its calls on loads none of this. */
function runMode(id: string, functions: Functions, settings: Resolved, self: unknown, args: unknown[]): unknown {
  const { SeamCall } = require('./call.js') as typeof import('./call.js');
  const call = new SeamCall(id, functions, settings, self, args);
  const mode = functions.new || settings.mode === 'recordCalls' ? settings.mode : undefined;
  if (mode === undefined) return after(call.run(functions.new ? 'new' : 'old', call.arguments()), give);
  if (mode === 'shadow')
    return after((require('./shadow/index.js') as typeof import('./shadow/index.js')).shadow(call), give);
  return after((require('./modes.js') as typeof import('./modes.js'))[mode](call), give);
}

/** Gives a function that stands for `old` while `new` takes its place. What it calls depends on its mode. */
export function seam<F extends AnyFunction>(id: string, options: SeamOptions<F>): F {
  validateId('seam', id);
  const caller = `seam('${id}')`;
  validate(caller, options, OF_SEAM);
  const { old, new: fresh, ...given } = options;
  if (!old) throw new SeamOptionsError(`${caller}: old is missing. It is the function that does the work today.`);
  const needy = MODES.find((mode) => given[mode] && mode !== 'recordCalls');
  if (needy && !fresh)
    throw new SeamOptionsError(`${caller}: ${needy} needs new, the function that is to replace old.`);
  const functions: Functions = { old, new: fresh };
  seams.set(id, functions);
  const current = resolver(given);

  function seamed(this: unknown, ...args: unknown[]): unknown {
    const settings = current();
    if (settings.disable) return Reflect.apply(old, this, args);
    const { mode, dupArgs, afterOld, afterNew, onOldError, onNewError } = settings;
    const isPlain = !(mode || dupArgs || afterOld || afterNew || onOldError || onNewError);
    return isPlain ? Reflect.apply(fresh ?? old, this, args) : runMode(id, functions, settings, this, args);
  }
  return Object.defineProperties(seamed, { name: { value: old.name }, length: { value: old.length } }) as F;
}
