// `instanceof`, where changed code tests against a package's class that the recorded call did not.
import { isObject } from '../../../recording/builtins.js';
import { isRef } from '../../../recording/values.js';
import { renderShort } from '../render.js';
import type { Session } from '../session.js';

/** The names of a recorded object's class, and of the classes above. */
function classNames({ world }: Session, id: number): (string | undefined)[] {
  const names: (string | undefined)[] = [];
  for (let link: number | undefined = id; link !== undefined && names.length < 50; ) {
    const { type, proto } = world.thing(link);
    names.push(type);
    link = isRef(proto) ? proto[1] : undefined;
  }
  return names;
}

/** What should stand on the right of `instanceof`. */
export function typeFor(session: Session, type: unknown): unknown {
  const { world, assumptions } = session;
  if (session.busy || typeof type !== 'function') return type;
  const id = world.idOf(type);
  const thing = id === undefined ? undefined : world.thing(id);
  const isOutside = thing
    ? thing.kind === 'function' && !thing.code && !thing.inside
    : assumptions.twins.views.realOf(type);
  if (!isOutside || !assumptions.areAllowed) return type;
  const isRecorded = thing?.props?.some(([key]) => key === 'prototype' || `${key}` === 'symbol-known,hasInstance');
  const test = (value: unknown): boolean => {
    const valueId = world.idOf(value);
    const isFromOutside = valueId !== undefined && !world.thing(valueId).inside;
    if (isRecorded && value instanceof type) return true;
    if (!isObject(value) || (isRecorded && (isFromOutside || !assumptions.packages.isInUse))) return false;
    const real = assumptions.twins.realOf(type)?.value;
    const name = typeof real === 'function' ? real.name : thing?.type;
    if (!isFromOutside) return typeof real === 'function' ? value instanceof real : value instanceof type;
    assumptions.add('package', `${renderShort(session, value)} instanceof ${name}`);
    return classNames(session, valueId).includes(name);
  };
  return { [Symbol.hasInstance]: test };
}
