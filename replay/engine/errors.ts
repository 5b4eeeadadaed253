import { isObject } from '../../recording/builtins.js';
import { framesIn, frameText } from '../../recording/stack.js';
import type { Value } from '../../recording/values.js';
import type { ReplayResult } from '../result.js';
import { attempt } from './ending.js';
import type { Session } from './session.js';
import { traceOf } from './stacks.js';

/** Whether a value is the object from outside that a recorded value names. */
export function isRecordedAs({ world }: Session, thrown: unknown, value: Value | undefined): boolean {
  const id = world.idOf(thrown);
  return id !== undefined && !world.thing(id).inside && world.idIn(value) === id;
}

export function nameAndMessageOf(session: Session, thrown: unknown): { name: string; message: string } {
  if (!isObject(thrown)) return { name: typeof thrown, message: String(thrown) };
  const { summary, body } = session.recording;
  // A getter of the outside's may have given these.
  const recorded = isRecordedAs(session, thrown, body.result)
    ? summary.error
    : isRecordedAs(session, thrown, body.cause?.value)
      ? summary.cause
      : undefined;
  const [name = 'object', message = ''] = (['name', 'message'] as const).map((key) => {
    const { threw, value } = attempt(() => Reflect.get(thrown, key));
    return !threw && typeof value === 'string' ? value : recorded?.[key];
  });
  return { name, message: message.replace('$seam.resumed(...)', '(intermediate value)') };
}

/** What was thrown, with a stack in the user's terms. */
export function errorOf(session: Session, thrown: unknown): NonNullable<ReplayResult['error']> {
  const { world, recording } = session;
  const { body, sources } = recording;
  const error = nameAndMessageOf(session, thrown);
  const id = world.idOf(thrown);
  const thing = id === undefined || world.thing(id).inside ? undefined : world.thing(id);
  const stored = isRecordedAs(session, thrown, body.cause?.value)
    ? body.cause?.frames
    : framesIn(thing?.stack ?? '', sources);
  const frames = thing ? (stored ?? []).map(frameText) : traceOf(thrown).frames;
  return frames.length > 0 ? { ...error, stack: [`${error.name}: ${error.message}`, ...frames].join('\n') } : error;
}
