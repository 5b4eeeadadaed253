// What a test must build before its call: which things, with which members, and which of them need a variable.
import { isRef, tagOf, type Value } from '../../../recording/values.js';
import { notPlain } from '../not-plain.js';
import type { Context } from './context.js';
import type { Stub } from './dependencies.js';
import { isKnown } from './graph.js';
import { privatesOf, propertiesOf } from './literals.js';

export type Member = { key: string; value: Value } | { key: string; stub: Stub };

const DEEPEST = 100;
const DATA = /^(object|array|error|map|set|date|regexp|bytes|builtin)$/;

export class Inputs {
  /** Every thing that the test builds. */
  readonly members = new Map<number, Member[]>();
  /** Those that need a variable, with a word for it. */
  readonly named = new Map<number, string>();
  /** Those that are no copy of the recorded thing: they hold stubs, or lack what cannot be written. */
  readonly standIns = new Set<number>();
  /** Properties that close a circle, and are assigned last. */
  readonly circles: { holder: number; key: string; target: number }[] = [];
  readonly stubs = new Set<Stub>();
  readonly #hints = new Map<number, string>();
  readonly #open: number[] = [];

  constructor(private readonly context: Context) {}

  name(id: number): void {
    this.named.set(id, this.#hints.get(id) ?? 'value');
  }

  hasStubs(id: number): boolean {
    return this.members.get(id)?.some((each) => 'stub' in each) ?? false;
  }

  /** The stub that stands for a function, wherever it is held. */
  stubOf(id: number): Stub | undefined {
    return this.context.dependencies.stubs.find(({ target, holder }) => target === id && holder === undefined);
  }

  addStub(stub: Stub): void {
    const { graph } = this.context;
    if (this.stubs.has(stub)) return;
    this.stubs.add(stub);
    for (const { value, event } of stub.exchanges) {
      const id = graph.idOf(value);
      const isHandedBack = id !== undefined && [event.self, ...event.args].some((each) => graph.idOf(each) === id);
      if (!isHandedBack) this.add(value, `${stub.key ?? stub.name.split('.').at(-1)} result`);
    }
  }

  add(value: Value, hint: string): void {
    const { graph } = this.context;
    const id = graph.idOf(value);
    if (id === undefined) return;
    const thing = graph.things[id];
    if (thing.inside) notPlain('a dependency gives back what the call has made');
    if (this.#open.includes(id) || this.#open.length > DEEPEST) notPlain('its data is too tangled');
    if (this.members.has(id)) {
      if (thing.kind !== 'builtin') this.name(id);
      return;
    }
    const stub = this.stubOf(id);
    const members = thing.kind === 'function' || thing.text ? [] : this.#membersOf(id);
    this.#hints.set(id, hint);
    this.members.set(id, members);
    if (this.hasStubs(id) || (thing.handle && !thing.text)) this.standIns.add(id);
    if (this.hasStubs(id) || thing.kind === 'symbol') this.name(id);
    this.#open.push(id);
    if (stub) this.addStub(stub);
    for (const each of [...members]) {
      const target = 'value' in each ? graph.idOf(each.value) : undefined;
      if ('stub' in each) this.addStub(each.stub);
      else if (target !== undefined && this.#open.includes(target) && each.key[0] !== '#') {
        this.circles.push({ holder: id, key: each.key, target });
        members.splice(members.indexOf(each), 1);
        for (const end of [id, target]) this.name(end);
      } else this.add(each.value, /^\d/.test(each.key) ? hint.replace(/s$/, '') : each.key);
    }
    for (const [key, item] of thing.items ?? []) for (const each of [key, item]) this.add(each, 'entry');
    this.#open.pop();
  }

  #isData(value: Value): boolean {
    const { graph } = this.context;
    const thing = graph.thingOf(value);
    if (!thing) return tagOf(value) !== 'accessor';
    const type = graph.classOf(thing);
    return DATA.test(thing.kind) && (!thing.handle || !!thing.text) && (!type || !!this.context.exportOf(type));
  }

  #membersOf(id: number): Member[] {
    const { context } = this;
    const { graph, dependencies } = context;
    const thing = graph.things[id];
    const members = new Map<string, Member>();
    const hasStubs = dependencies.stubs.some(({ holder }) => holder === id);
    const isOutside = (thing.handle && !graph.classOf(thing)) || (hasStubs && context.isImpersonated(thing));
    for (const [key, value] of [...propertiesOf(thing, thing), ...(isOutside ? [] : privatesOf(thing))]) {
      const isUsed = dependencies.stubs.some(
        ({ target, holder }) => isRef(value) && [target, holder].includes(value[1]),
      );
      const isNeeded = isUsed || context.mentions(key) || thing.kind === 'array';
      if (isNeeded || (!isOutside && this.#isData(value))) members.set(key, { key, value });
      else this.standIns.add(id);
    }
    for (const [key, value] of dependencies.got(id)) members.set(key, { key, value });
    for (const stub of dependencies.stubs) {
      if (stub.holder === id && stub.key !== undefined) members.set(stub.key, { key: stub.key, stub });
    }
    return [...members.values()].filter((each) => 'stub' in each || isKnown(each.value));
  }
}
