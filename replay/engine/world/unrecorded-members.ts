// Changed code reads a property that the recorded call did not. The recording may know it another way.
import type { Thing } from '../../../recording/things.js';
import { encodePrimitive, isRef, tagOf, type Value } from '../../../recording/values.js';
import { step } from '../../likeness.js';
import type { Session } from '../session.js';

function slotOf({ props }: Thing, key: PropertyKey): Value | undefined {
  const value = props?.find(([each]) => each === key)?.[1];
  return /^(absent|unknown|accessor)$/.test(tagOf(value) ?? '') ? undefined : value;
}

/** A model keeps its row in one property, with a getter for each column. The getters that were read tell which. */
function columnOf({ recording, world, timeline, notes }: Session, id: number, key: PropertyKey): Value | undefined {
  const read = recording.body.events.flatMap((event, index) => {
    if (event.type !== 'call' || event.op !== 'get' || world.idIn(event.self) !== id) return [];
    const column = world.slots.of(world.idIn(event.target))?.key;
    return column === undefined ? [] : { column, value: timeline.returnOf(index)?.value };
  });
  const rows = (world.thing(id).props ?? []).flatMap(([name, held]) => {
    const row = isRef(held) ? world.thing(held[1]) : undefined;
    const shared = row ? read.filter(({ column }) => slotOf(row, column) !== undefined) : [];
    const agrees =
      row && shared.length > 0 && shared.every(({ column, value }) => `${slotOf(row, column)}` === `${value}`);
    const value = agrees ? slotOf(row, key) : undefined;
    return value === undefined ? [] : { name, value };
  });
  const [row] = rows;
  // A model may also keep the row as it was before any change.
  if (!row || rows.some(({ value }) => `${value}` !== `${row.value}`)) return undefined;
  const owner = world.nameOf(id);
  notes.add(
    `${step(owner, key)} was not read, and is taken from ${step(step(owner, row.name), key)}, as its other getters were.`,
  );
  return row.value;
}

/** The engine asks any object for `Symbol.toPrimitive` and its kin. */
function lacksSymbol({ world }: Session, id: number | undefined, key: symbol): boolean {
  if (tagOf(encodePrimitive(key)) !== 'symbol-known') return false;
  for (
    let link = id;
    link !== undefined && world.thing(link).kind !== 'builtin';
    link = world.idIn(world.thing(link).proto)
  ) {
    const { keys, whole } = world.thing(link);
    if (!whole && keys?.includes(String(key)) !== false) return false;
  }
  return true;
}

/** Whether a package made a thing, so that its methods are no own code. */
function isFromOutside({ world, variables, recording }: Session, id: number | undefined): boolean {
  if (id === undefined) return false;
  const { handle, kind, code } = world.thing(id);
  if (
    handle ||
    (kind === 'function' && !code) ||
    world.slots.allOf(id).some(({ holder }) => world.thing(holder).handle)
  )
    return true;
  const isIt = (value: Value): boolean => world.idIn(value) === id;
  if (recording.body.events.some((event) => event.type === 'callback' && event.handler && event.args.some(isIt)))
    return true;
  return variables.traces.all.some(
    ({ fact, imported }) => isIt(fact) && imported && !imported.specifier.startsWith('.'),
  );
}

/** `holder` names the object on the receiver's chain that lacks the property. */
export function readUnrecorded(
  session: Session,
  receiver: object,
  key: PropertyKey,
  holder: string,
  isGetter = false,
): unknown {
  const { world, assumptions, phantoms } = session;
  const id = world.idOf(receiver);
  const name = step(id === undefined ? holder : world.nameOf(id), key);
  if (id !== undefined && typeof key === 'string') {
    const written = assumptions.written(receiver, key);
    if (written) return written.value;
    const { getters, handle } = world.thing(id);
    const atFailure =
      isRef(getters) && !assumptions.twins.isActive(id) ? slotOf(world.thing(getters[1]), key) : undefined;
    const known = atFailure !== undefined || !handle ? atFailure : columnOf(session, id, key);
    if (known !== undefined) return world.value(known, name);
  }
  if (id !== undefined && typeof key === 'symbol' && lacksSymbol(session, id, key)) return undefined;
  const real = id === undefined ? undefined : assumptions.twins.member(id, key, name);
  if (real) return real.value;
  return !isGetter && isFromOutside(session, id) ? phantoms.makeMember(name) : phantoms.make(name, isGetter);
}
