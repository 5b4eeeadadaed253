import { types } from 'node:util';
import { builtins, isObject } from '../../recording/builtins.js';
import type { Value } from '../../recording/values.js';
import { Likeness, step } from '../likeness.js';
import type { Session } from './session.js';

/**
 * Compares recorded values with this run's. What the recorded code made is compared by value, and paired with
 * what this run made in its place.
 */
export class Comparison extends Likeness {
  private readonly pairings: [thing: number, actual: unknown][] = [];

  /** `walk` is for values that are already made, and needs the engine to be busy. */
  constructor(private readonly session: Session) {
    super(session.leniency);
  }

  /** Gives the path to the first difference, or undefined where there is none. */
  differs(expected: Value, actual: unknown, path = ''): string | undefined {
    return this.session.quietly(() => this.walk(this.session.world.expected(expected), actual, path));
  }

  /** The same for a value that leaves the recorded code: an argument of an outside call, or a result. */
  leavesOtherwise(expected: Value, actual: unknown, path = ''): string | undefined {
    return this.differs(expected, actual, path) ?? this.session.amendments.within(actual, path);
  }

  /** Takes the pairs that were found as settled. */
  accept(): void {
    for (const [thing, actual] of this.pairings.splice(0)) this.session.world.bind(thing, actual);
  }

  protected override alike(expected: unknown, actual: unknown, path: string): boolean {
    const { world, phantoms, functions } = this.session;
    const made = world.madeBy(expected);
    if (typeof expected === 'symbol' && typeof actual === 'symbol' && made !== undefined) {
      this.pairings.push([made, actual]);
      return expected.description === actual.description;
    }
    if (!isObject(expected) || !isObject(actual) || typeof expected !== typeof actual || phantoms.has(actual))
      return false;
    if (this.isMet(expected, actual)) return true;
    if (builtins.has(expected)) return builtins.get(expected) === builtins.get(actual);
    if (typeof expected === 'function') return this.alikeFunctions(expected, actual, made);
    const pictured = world.pictured(expected);
    if (made !== undefined) this.pairings.push([made, actual]);
    if (made !== undefined && world.thing(made).kind === 'opaque') return true;
    if (
      world.isLive(expected) ||
      (isObject(pictured) && world.isLive(pictured)) ||
      (world.isLive(actual) && actual !== pictured)
    )
      return actual === pictured;
    const target = world.standIns.targetOf(actual) ?? actual;
    if (types.isPromise(expected) && made === undefined) return actual === pictured;
    const alike = this.alikeObjects(expected, target, path);
    for (const [key, value] of this.leniency.byFields ? [] : world.privatesOf(expected)) {
      const field = functions.classes.fieldOf(actual, key);
      if (field) this.pending.push([value, field.get(), step(path, key.replace(/^.*#/, '#'))]);
    }
    return alike;
  }

  /** Own code is judged by what it does when it is called. */
  private alikeFunctions(expected: object, actual: object, made: number | undefined): boolean {
    const { world } = this.session;
    const [wanted, given] = [made ?? world.idOf(expected), world.idOf(actual)];
    const isOwn = (id: number | undefined): boolean =>
      id === undefined || Boolean(world.thing(id).code ?? world.thing(id).inside);
    if (wanted === undefined || !isOwn(wanted) || !isOwn(given) || builtins.has(actual)) return false;
    if (made === undefined && given !== undefined && !world.thing(given).inside) {
      return this.session.functions.keyOf(wanted) === this.session.functions.keyOf(given);
    }
    this.pairings.push([wanted, actual]);
    return true;
  }

  protected override alikeClasses(expected: object, actual: object, path: string): boolean {
    const { world, request, direct } = this.session;
    const protos = [expected, actual].map((each) => Object.getPrototypeOf(each));
    if (protos[0] === protos[1] || (direct && super.alikeClasses(expected, actual, path))) return true;
    // Another function has its classes from elsewhere than the recording.
    if (direct || request.subject) {
      const [name, actualName] = [world.typeOf(expected), world.typeOf(actual)];
      if (name !== undefined && name === actualName) return true;
    }
    if (world.madeBy(protos[0]) === undefined && !world.pictured(protos[0])) return false;
    this.pending.push([protos[0], protos[1], `${path}.__proto__`]);
    return true;
  }
}
