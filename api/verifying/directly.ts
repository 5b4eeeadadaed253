import type { Recording } from '../../recording/recording.js';
import { isRef } from '../../recording/values.js';
import { replayDirectly } from '../../replay/engine/direct.js';
import type { Direct } from '../../replay/engine/session.js';
import type { ReplayResult } from '../../replay/result.js';
import type { Outcome } from '../errors.js';
import { encoderFor, unknowable } from '../mismatch.js';
import type { AnyFunction, Settings } from '../options.js';
import { requestFor } from '../replaying.js';
import { decode, prototypeNamed, Recorded } from '../types.js';

export interface Tried {
  result: ReplayResult;
  args: unknown[];
  /** Missing where the subject was stopped. */
  outcome: Outcome | undefined;
}

/** By the thing that stands for each: the prototypes of the recording's classes, as this process has them. */
function prototypesOf({ body: { things } }: Recording): Map<number, object> {
  const found = new Map<number, object>();
  for (const { kind, type, proto } of things) {
    const real = type && kind !== 'function' && isRef(proto) && prototypeNamed(type);
    if (real && things[proto[1]].kind !== 'builtin') found.set(proto[1], real);
  }
  return found;
}

/** Calls the subject in this process, with the arguments made again from the recording. */
export async function tryDirectly(recording: Recording, subject: AnyFunction, settings: Settings): Promise<Tried> {
  const { things, root } = recording.body;
  const prototypes = prototypesOf(recording);
  const tried: Pick<Tried, 'args' | 'outcome'> = { args: [], outcome: undefined };
  let hidden: string | undefined;
  const direct: Direct = {
    subject(this: unknown, ...args: unknown[]): unknown {
      tried.args = args;
      return Reflect.apply(subject, this, args);
    },
    revive(id) {
      const { type = '', first } = things[id].encoded ?? {};
      return prototypes.get(id) ?? (first === undefined ? undefined : decode({ type, text: first }));
    },
    lastOf: ({ encoded }) =>
      encoded?.last === undefined ? undefined : new Recorded({ type: encoded.type, text: encoded.last }),
    encode: encoderFor((type) => {
      hidden = type;
    }),
    ended(ending) {
      tried.outcome = ending;
    },
  };
  const { comparator } = settings;
  const request = requestFor(settings, undefined);
  const judgesItself = typeof comparator === 'function';
  if (judgesItself) request.comparing = { ...request.comparing, by: undefined };
  const result = await replayDirectly(recording, request, direct, judgesItself ? comparator : undefined);
  if (hidden !== undefined && result.status === 'same') {
    result.status = 'incomplete';
    result.differences.push({ kind: 'unrecorded', message: unknowable(hidden), before: [] });
  } else if (result.status === 'incomplete' && root.unobserved) {
    result.notes.push(
      'Without the preload, only data is recorded. registerType gives an instance its class again, and the preload records calls of callbacks and services.',
    );
  }
  return { ...tried, result };
}
