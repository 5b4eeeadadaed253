// Compares how the run left `this`, the arguments and the variables with how the recorded call left them.
import { types } from 'node:util';
import { isObject } from '../../recording/builtins.js';
import type { Part, State } from '../../recording/things.js';
import { decodePrimitive, isRef, tagOf, type Value } from '../../recording/values.js';
import { step } from '../likeness.js';
import type { Difference } from '../result.js';
import { Comparison } from './compare.js';
import { render } from './render.js';
import type { Session } from './session.js';
import { slotIn, traps } from './world/changes.js';
import { bytesOf, itemsOf } from './world/contents.js';

export type Finding = Pick<Difference, 'message' | 'recorded' | 'actual'>;

const NOTHING = '(not there)';
const PARTS: Part[] = ['props', 'items', 'privates'];

class FinalState {
  readonly findings: Finding[] = [];
  private readonly comparison: Comparison;

  constructor(private readonly session: Session) {
    this.comparison = new Comparison(session);
  }

  private found(path: string, recorded: string, actual: string): void {
    if (!this.session.leniency.isIgnored?.(path))
      this.findings.push({ message: `It left ${path} in another state.`, recorded, actual });
  }

  private slot(path: string, expected: Value | undefined, actual: { value: unknown } | undefined): void {
    const { session } = this;
    if (
      tagOf(expected) === 'unknown' ||
      (actual && (session.phantoms.has(actual.value) || traps.has(actual.value as object)))
    )
      return;
    const isAccessor = Array.isArray(expected) && expected[0] === 'accessor';
    const wanted =
      tagOf(expected) === 'absent' ? undefined : isAccessor ? expected[isRef(expected[1]) ? 1 : 2] : expected;
    const differs =
      wanted === undefined || !actual
        ? wanted !== undefined || actual
          ? path
          : undefined
        : this.comparison.differs(wanted, actual.value, path);
    if (differs === undefined) return;
    const recorded = wanted === undefined ? NOTHING : render(session, session.world.expected(wanted));
    this.found(differs, recorded, actual ? render(session, actual.value) : NOTHING);
  }

  scope(id: number, final: State | undefined): void {
    const { variables } = this.session;
    const expected = new Map((final?.props ?? []).map(([key, value]) => [String(key), value]));
    for (const [key, value] of expected) {
      const cell = variables.cells.get(`${id} ${key}`);
      const actual = variables.peek(id, key);
      const untouched = variables.fact(id, key);
      if (cell?.fromSource || (!actual && String(untouched) === String(value))) continue;
      const kept = untouched === undefined ? undefined : { value: this.session.world.expected(untouched) };
      this.slot(cell?.name ?? key, value, actual ?? kept);
    }
    for (const cell of variables.cells.values()) {
      if (cell.scope !== id || cell.fromSource || !cell.isKnown || expected.has(cell.key)) continue;
      const fact = variables.fact(id, cell.key);
      if (fact !== undefined && tagOf(fact) !== 'absent') this.slot(cell.name, fact, variables.peek(id, cell.key));
      else if (cell.wasAssigned) this.found(cell.name, '(not assigned)', render(this.session, cell.holder[cell.name]));
    }
  }

  object(id: number, object: object, state: State): void {
    const { world, functions, direct } = this.session;
    const name = world.nameOf(id);
    const last = direct?.encode?.(object) !== undefined && direct.lastOf(world.thing(id));
    if (last) {
      const differs = this.comparison.walk(last, object, name) !== undefined;
      if (differs) this.found(name, render(this.session, last), render(this.session, object));
      return;
    }
    const target = world.standIns.targetOf(object) ?? object;
    const fromSource = functions.classes.has(object) || (typeof object === 'function' && object === target);
    const seen = { props: new Set<unknown>(), items: new Set<unknown>(), privates: new Set<unknown>() };
    if (state.wholeItems && this.orderedItems(name, target, state)) return;
    for (const part of PARTS) {
      for (const [recordedKey, value] of part === 'items' && state.wholeItems ? [] : (state[part] ?? [])) {
        const made =
          isRef(recordedKey) &&
          world.thing(recordedKey[1]).inside &&
          !world.isBound(world.thing(recordedKey[1]).of ?? recordedKey[1]);
        const key = made ? this.madeKey(target, part, recordedKey) : world.value(recordedKey);
        seen[part].add(key);
        const skipped =
          world.isOverridden(object, key) ||
          (part === 'props' && functions.classes.comesFromSource(object, key as PropertyKey, value));
        const actual = slotIn(this.session, object, part, key);
        // A weak collection cannot be searched for a key that the code made.
        if (
          skipped ||
          (part === 'privates' && !actual) ||
          (made && key === undefined && /^weak/.test(world.thing(id).kind))
        )
          continue;
        this.slot(step(name, part === 'privates' ? String(key).replace(/^.*#/, '#') : key), value, actual);
      }
    }
    if (state.bytes && Buffer.compare(state.bytes, bytesOf(target)) !== 0) {
      this.found(
        name,
        render(this.session, Buffer.from(state.bytes)),
        render(this.session, Buffer.from(bytesOf(target))),
      );
    }
    if (
      types.isDate(target) &&
      state.data !== undefined &&
      !Object.is(decodePrimitive(state.data), Date.prototype.getTime.call(target))
    ) {
      this.found(
        name,
        render(this.session, new Date(decodePrimitive(state.data) as number)),
        render(this.session, target),
      );
    }
    const listed = !fromSource && !/^(bytes|boxed|builtin|promise)$/.test(world.thing(id).kind);
    for (const key of listed ? Reflect.ownKeys(target) : []) {
      const isFixture = key === 'stack' || (!state.whole && (key === 'length' || key === 'lastIndex'));
      if (!seen.props.has(key) && !isFixture && !world.isOverridden(object, key))
        this.slot(step(name, key), undefined, slotIn(this.session, object, 'props', key));
    }
    for (const [key, value] of state.wholeItems ? [] : itemsOf(target))
      if (!seen.items.has(key)) this.slot(step(name, key), undefined, { value });
  }

  private madeKey(target: object, part: Part, key: Value): unknown {
    const keys = part === 'items' ? itemsOf(target).map(([each]) => each) : Object.getOwnPropertySymbols(target);
    return keys.find((each) => new Comparison(this.session).differs(key, each) === undefined);
  }

  /** Gives whether a collection that is known whole differs. */
  private orderedItems(name: string, target: object, { items = [] }: State): boolean {
    const { session } = this;
    const actual = itemsOf(target);
    const same = (value: Value, other: unknown): boolean => this.comparison.differs(value, other) === undefined;
    if (
      actual.length === items.length &&
      items.every(([key, value], i) => same(key, actual[i][0]) && same(value, actual[i][1]))
    )
      return false;
    const pairs = items.map(([key, value]): [unknown, unknown] => [
      session.world.expected(key),
      session.world.expected(value),
    ]);
    this.found(
      name,
      render(session, types.isSet(target) ? new Set(pairs.map(([key]) => key)) : new Map(pairs)),
      render(session, target),
    );
    return true;
  }
}

/** A prototype's first state is completed after the call, with what the call left alone. */
function withUntouched(final: State, { props = [], whole }: State): State {
  if (final.whole || !whole) return final;
  const known = new Set(final.props?.map(([key]) => String(key)));
  return { ...final, props: [...props.filter(([key]) => !known.has(String(key))), ...(final.props ?? [])] };
}

export function compareFinalState(session: Session): Finding[] {
  const { world, timeline, recording } = session;
  return session.quietly(() => {
    timeline.flush();
    if (session.request.comparing?.resultsOnly) return [];
    const check = new FinalState(session);
    const finals = new Map(recording.body.finals);
    for (const [id, thing] of recording.body.things.entries()) {
      const final = finals.get(id);
      if (thing.kind === 'scope') check.scope(id, final);
      if (thing.kind === 'scope' || thing.kind === 'opaque' || thing.of !== undefined) continue;
      if (thing.inside ? !final || !world.isBound(id) : !final && !world.objects.has(id)) continue;
      const object = world.value(['ref', id]);
      // Several things may stand for one function.
      if (
        isObject(object) &&
        (final || world.idOf(object) === id) &&
        !(thing.kind === 'function' && !final && thing.code)
      )
        check.object(id, object, final ? withUntouched(final, thing) : thing);
    }
    return check.findings;
  });
}
