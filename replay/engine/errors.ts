import { isObject } from '../../recording/builtins.js';
import { framesIn, frameText } from '../../recording/stack.js';
import type { isRef } from '../../recording/values.js';
import type { ReplayResult } from '../result.js';
import { attempt } from './ending.js';
import type { Session } from './session.js';
import { traceOf } from './stacks.js';

/** What was thrown, with a stack in the user's terms. */
export function errorOf(session: Session, thrown: unknown): NonNullable<ReplayResult['error']> {
  if (!isObject(thrown)) return { name: typeof thrown, message: String(thrown) };
  const { world, recording } = session;
  const { summary, body, sources } = recording;
  const id = world.idOf(thrown);
  const thing = id === undefined || world.thing(id).inside ? undefined : world.thing(id);
  const isAt = (value: Parameters<typeof isRef>[0]): boolean => thing !== undefined && world.idIn(value) === id;
  // A getter of the outside's may have given these.
  const recorded = isAt(body.cause?.value) ? summary.cause : isAt(body.result) ? summary.error : undefined;
  const [name = 'object', text = ''] = (['name', 'message'] as const).map((key) => {
    const { threw, value } = attempt(() => Reflect.get(thrown, key));
    return !threw && typeof value === 'string' ? value : recorded?.[key];
  });
  const message = text.replace('$seam.resumed(...)', '(intermediate value)');
  const stored = isAt(body.cause?.value) ? body.cause?.frames : framesIn(thing?.stack ?? '', sources);
  const frames = thing ? (stored ?? []).map(frameText) : traceOf(thrown).frames;
  return frames.length > 0
    ? { name, message, stack: [`${name}: ${message}`, ...frames].join('\n') }
    : { name, message };
}
