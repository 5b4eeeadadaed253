// The last part of a plain test: what the call gave, what it changed, and what it asked of its stubs.
import { propertyOf } from '../../../recording/render/heading.js';
import type { State } from '../../../recording/things.js';
import { isRef, type Value } from '../../../recording/values.js';
import { NotPlain, notPlain } from '../not-plain.js';
import { type Code, flat, list, member, quote, record } from '../text/code.js';
import type { Arrangement } from './arrangement.js';
import type { Context } from './context.js';
import { type Entry, jsonOf, privatesOf, propertiesOf, thingCode } from './literals.js';
import { primitiveCode } from './primitives.js';

/** `then` is when a stub was called, and `last` is when the call had ended. */
type When = 'then' | 'last';

const DEEPEST = 100;
const SMALL = 300;
const COPYING = /[[{]\s*\.\.\.|\b(?:slice|concat|assign|structuredClone|from|toSorted|toReversed|toSpliced)\(/;

export class Expectations {
  readonly statements: Code[] = [];
  /** An assertion reads a property of the result, which its type may not allow. */
  looksInside = false;
  /** The things whose last state has been asserted, and where. */
  readonly #asserted = new Map<number, Code>();
  /** Those that are part of a literal which has been asserted. */
  readonly #covered = new Set<number>();

  constructor(
    private readonly context: Context,
    private readonly arrangement: Arrangement,
  ) {}

  #stateOf(at: number, when: When): State {
    const { graph } = this.context;
    const thing = graph.things[at];
    return when === 'last' && !thing.inside ? graph.lastState(thing.of ?? at) : thing;
  }

  #write(value: Value, when: When, open: number[], used: Set<number>): Code {
    if (!isRef(value)) return primitiveCode(value);
    const { context, arrangement } = this;
    const { inputs, variables, stubs } = arrangement;
    const id = context.graph.idOf(value) as number;
    const thing = context.graph.things[value[1]];
    const stub = inputs.stubOf(id);
    const isUnique = inputs.standIns.has(id) || open.includes(id) || /^(symbol|function)$/.test(thing.kind);
    const known = stub ? stubs.get(stub) : isUnique && variables.get(id);
    if (known) {
      used.add(id);
      return known;
    }
    const exported = thing.kind === 'function' && context.exportOf(context.graph.things[id]);
    if (exported) return context.referTo(exported);
    if (thing.kind === 'function') notPlain('it hands out a function');
    if (open.includes(id) || open.length > DEEPEST) notPlain('its data is too tangled');
    if (thing.handle && !thing.text && !inputs.members.has(id))
      notPlain(`it hands out a live ${thing.type ?? 'object'}`);
    const state = this.#stateOf(value[1], when);
    if (thing.inside && privatesOf(state).length > 0) notPlain(`the private fields of ${thing.type} cannot be read`);
    const kept = inputs.standIns.has(id) ? new Set(inputs.members.get(id)?.map(({ key }) => key)) : undefined;
    const write = (inner: Value): Code => this.#write(inner, when, [...open, id], used);
    const entries = [...propertiesOf(thing, state), ...privatesOf(state)].filter(([key]) => kept?.has(key) ?? true);
    return thingCode(
      context,
      thing,
      state,
      entries.map(([key, inner]): Entry => [key, write(inner)]),
      write,
      inputs.hasStubs(id),
    );
  }

  literal(value: Value, when: When, hint: string): Code {
    const variables = new Set<number>();
    const code = this.#write(value, when, [], variables);
    if (variables.size > 0) return code;
    return this.context.page.store(
      code,
      hint,
      jsonOf(this.context.graph, value, (at) => this.#stateOf(at, when)),
    );
  }

  value(actual: Code, value: Value, hint: string): void {
    const { graph, page } = this.context;
    const id = graph.idOf(value);
    const same = id !== undefined && (this.#asserted.get(id) ?? this.arrangement.variables.get(id));
    if (id === undefined || same) {
      this.statements.push(page.idiom.same(actual, same || this.literal(value, 'last', hint)));
      return;
    }
    try {
      this.statements.push(page.idiom.equal(actual, this.literal(value, 'last', hint)));
    } catch (error) {
      const { kind, handle } = graph.things[id];
      if (!(error instanceof NotPlain) || handle || !/^(object|array)$/.test(kind)) throw error;
      this.parts(actual, value, hint);
    }
  }

  /** For what no literal equals, such as an instance of a class that is not exported, or is what is being tested. */
  parts(actual: Code, value: Value, hint: string): void {
    const { graph, page } = this.context;
    const { same, equal } = page.idiom;
    const at = isRef(value) ? value[1] : notPlain('it makes no object');
    const [thing, state] = [graph.things[at], this.#stateOf(at, 'last')];
    const properties = propertiesOf(thing, state).filter(([key]) => thing.kind !== 'error' || key !== 'cause');
    if (privatesOf(state).length > 0) notPlain(`the private fields of ${thing.type} cannot be read`);
    if (thing.handle || !/^(object|array|error)$/.test(thing.kind)) notPlain(`it makes a live ${thing.type}`);
    if (properties.length > DEEPEST) notPlain('its result is too large to go through');
    this.looksInside = true;
    this.#asserted.set(thing.of ?? at, actual);
    if (thing.type) this.statements.push(same([actual, '.constructor.name'], quote(thing.type)));
    const message = thing.kind === 'error' ? propertyOf(thing, 'message') : undefined;
    if (message !== undefined) this.value([actual, '.message'], message, hint);
    try {
      if (thing.kind === 'array') notPlain('one of its items has no literal');
      const entries = properties.map(([key, inner]): Entry => [key, this.literal(inner, 'last', key)]);
      this.statements.push(equal(['{ ...', actual, ' }'], record(entries)));
    } catch (error) {
      if (!(error instanceof NotPlain)) throw error;
      const keys = properties.map(([key]) => key).sort();
      if (thing.kind === 'array') this.statements.push(same([actual, '.length'], String(keys.length)));
      else this.statements.push(equal(['Object.keys(', actual, ').sort()'], list(keys.map(quote))));
      for (const [key, inner] of properties) this.value(member(actual, key), inner, hint);
    }
  }

  /** The properties by which an error is known. */
  error(value: Value): Code {
    const { graph, recording } = this.context;
    const { error } = recording.summary;
    const thing = isRef(value) ? graph.things[value[1]] : undefined;
    if (!error || !isRef(value) || thing?.kind !== 'error') return notPlain('what it throws is no error');
    const own = propertiesOf(thing, this.#stateOf(value[1], 'last'));
    const entries = new Map<string, Code>([
      ['name', quote(error.name)],
      ['message', quote(error.message)],
    ]);
    for (const [key, inner] of own) {
      if (!entries.has(key) && key !== 'stack' && key !== 'cause') entries.set(key, this.literal(inner, 'last', key));
    }
    return record([...entries]);
  }

  /** Asserts what has changed within an input. */
  changes(actual: Code, id: number): void {
    const { graph, page } = this.context;
    const { standIns } = this.arrangement.inputs;
    const self: Value = ['ref', id];
    if (this.isAsserted(id) || !graph.hasChanged(self)) return;
    this.#asserted.set(id, actual);
    const [thing, last] = [graph.things[id], graph.lastState(id)];
    const held = [...graph.reach([self], 'last')];
    const hides = (each: number): boolean => privatesOf(graph.lastState(each)).length > 0 && graph.finals.has(each);
    const isWhole = !graph.classOf(thing) && !held.some((each) => standIns.has(each) || hides(each));
    if (isWhole || (thing.kind !== 'object' && graph.finals.has(id))) {
      this.statements.push(page.idiom.equal(actual, this.literal(self, 'last', `${flat(actual)} after`)));
      for (const each of held) if (!hides(each) && !standIns.has(each)) this.#covered.add(each);
      return;
    }
    const before = new Map([...propertiesOf(thing, thing), ...privatesOf(thing)]);
    const isKept = (key: string, value: Value): boolean =>
      before.has(key) &&
      (isRef(value)
        ? graph.idOf(value) === graph.idOf(before.get(key))
        : JSON.stringify(value) === JSON.stringify(before.get(key)));
    for (const [key, value] of privatesOf(last)) {
      if (!isKept(key, value)) notPlain(`it changes the private field ${key}`);
    }
    const after = new Map(propertiesOf(thing, last));
    for (const [key, value] of after) {
      const inner = graph.idOf(value);
      if (!isKept(key, value)) this.value(member(actual, key), value, key);
      if (inner !== undefined && !graph.things[inner].inside && isKept(key, value))
        this.changes(member(actual, key), inner);
      else
        for (const each of graph.reach([value], 'last'))
          if (!this.arrangement.variables.has(each)) this.#covered.add(each);
    }
    for (const [key] of propertiesOf(thing, thing)) {
      if (!after.has(key)) this.statements.push(page.idiom.same([`${quote(key)} in `, actual], 'false'));
    }
  }

  /** Code that takes care to copy is held to leaving its small arguments as they were. */
  unchanged(args: Value[]): void {
    const { graph, page, textThatRan } = this.context;
    if (!COPYING.test(textThatRan)) return;
    const isData = (id: number): boolean => {
      const { kind, handle, proto } = graph.things[id];
      return (
        /^(object|array|map|set)$/.test(kind) &&
        !handle &&
        proto === undefined &&
        !this.arrangement.inputs.standIns.has(id)
      );
    };
    for (const arg of args) {
      const name = this.arrangement.variables.get(graph.idOf(arg) ?? -1);
      if (!name || graph.hasChanged(arg) || ![...graph.reach([arg], 'first')].every(isData)) continue;
      try {
        const code = this.#write(arg, 'last', [], new Set());
        if (flat(code).length <= SMALL) this.statements.push(page.idiom.equal(name, code));
      } catch (error) {
        if (!(error instanceof NotPlain)) throw error;
      }
    }
  }

  isAsserted(id: number): boolean {
    return this.#asserted.has(id) || this.#covered.has(id);
  }

  calls(): void {
    for (const stub of this.context.dependencies.stubs) {
      const name = this.arrangement.stubs.get(stub) as string;
      const calls = stub.exchanges.map(({ event }) =>
        event.args.map((arg) => this.literal(arg, 'then', `${name} argument`)),
      );
      this.statements.push(...this.context.page.idiom.called(name, calls));
    }
  }
}
