import type { AnyNode } from 'acorn';
import { importOf } from '../../../instrument/syntax/imports.js';
import type { Unit } from '../../../instrument/syntax/model.js';
import { isObject } from '../../../recording/builtins.js';
import type { Code, Thing } from '../../../recording/things.js';
import { isRef, type Value } from '../../../recording/values.js';
import type { Question } from '../calls.js';
import { type Module, whereAt } from '../program.js';
import { outsideReplay } from '../realm.js';
import { createRuntime } from '../runtime.js';
import type { Session } from '../session.js';
import type { Variant } from '../source/prepare.js';
import { type Compiled, compile } from '../source/scripts.js';
import { Classes } from './classes.js';
import { initializerOf } from './edits.js';

/** Where a piece of code stands: its file, and the recorded instances of the scopes around it. */
export interface Place {
  module: Module;
  scopes: number[];
}

export type Callable = (...args: unknown[]) => unknown;

/** Makes own functions from their source. */
export class Functions {
  readonly classes: Classes;
  readonly runtime: object;
  /** Own functions, by `keyOf`. */
  private readonly things = new Map<string, number>();
  private readonly made = new Map<string, unknown>();
  private readonly reals = new WeakMap<object, () => Callable>();
  private readonly ran: Set<string>;
  private readonly runs = new Map<string, number>();
  private readonly hasPrivates: boolean;

  constructor(private readonly session: Session) {
    const { things, ran } = session.recording.body;
    this.classes = new Classes(session);
    this.runtime = createRuntime(session);
    this.ran = new Set(ran.map((pair) => pair.join()));
    this.hasPrivates = session.recording.sources.some(({ code }) => /\.#[\w$]/.test(code));
    things.forEach((thing, id) => {
      // A function that was only known by its place has no name, and gives way to the real one.
      if (thing.kind === 'function' && thing.code && (thing.name || !this.things.has(this.keyOf(id))))
        this.things.set(this.keyOf(id), id);
    });
  }

  /** Equal for things that are the same function. */
  keyOf(id: number): string {
    const thing = this.session.recording.body.things[id];
    const { code, of } = thing;
    return code && thing.kind === 'function' ? `${code.module},${code.index}@${code.scopes}` : String(of ?? id);
  }

  /** The instances among a place's scopes that a unit closes over. */
  private scopesOf(old: Unit, scopes: number[]): number[] {
    const around = new Set<number>();
    for (let scope: Unit['closure'] | undefined = old.closure; scope; scope = scope.parent) around.add(scope.index);
    return scopes.filter((id) => around.has(this.session.world.thing(id).code?.index ?? -1));
  }

  /** The recorded function that a unit of today's source is, at a place. */
  thingFor({ module, scopes }: Place, unit: Unit): number | undefined {
    const old = module.pairs?.unitBefore(unit);
    return old && this.things.get(`${module.index},${old.index}@${this.scopesOf(old, scopes)}`);
  }

  /** Gives why not, where the function is gone from the source. */
  locate({ module: index, index: unitIndex, scopes = [] }: Code): { place: Place; unit: Unit } | string {
    const module = this.session.program.moduleAt(index);
    if (module instanceof Error) return module.message;
    const old = module.pairs?.old.units[unitIndex];
    const unit = old && module.pairs?.unitNow(old);
    if (unit) return { place: { module, scopes }, unit };
    const moved = old && this.findMoved(module, old);
    if (moved) return moved;
    const { file, line } = module.pairs?.old.originOf(old?.start ?? 0) ?? {};
    return `${old?.names[0] ?? `The function at line ${line}`} is no longer in ${file}. Replay with --as-recorded to run the recorded source.`;
  }

  /** A top-level function or class that its file now imports, or a method of such a class. */
  private findMoved(module: Module, old: Unit): { place: Place; unit: Unit } | undefined {
    const top = old.owner ?? old;
    const isTop = top.parent === module.pairs?.old.top.scope.unit;
    const binding = isTop
      ? top.names.map((name) => module.outline.top.scope.bindings.get(name)).find(Boolean)
      : undefined;
    const imported = binding && importOf(binding, module.outline);
    const found = imported && this.session.variables.declarations.imports.declarationOf(module, imported);
    const unit = old.owner
      ? found?.unit.children.find(({ kind, names }) => kind === old.kind && names[0] === old.names[0])
      : found?.unit;
    return found && unit && { place: this.session.variables.topOf(found.module), unit };
  }

  compile({ module }: Place, node: AnyNode, more: Partial<Variant> = {}): Compiled {
    const { request, timeline } = this.session;
    const debugging = request.debug !== undefined;
    const variant = {
      steps: timeline.countsSteps,
      guards: !debugging,
      decisions: this.session.assumptions.marksDecisions,
      probes: request.probes,
      blanks: this.hasPrivates,
      keptFields: [],
      hiddenMethods: [],
      ...more,
    };
    try {
      return outsideReplay(() =>
        this.session.preparing(() => compile(node, module.outline, variant, request.root, debugging)),
      );
    } catch (error) {
      const { file, line } = module.outline.originOf(node.start);
      return this.session.stop(
        'unrecorded',
        `The code at ${file}:${line} cannot run apart from what is around it: ${(error as Error).message}.`,
      );
    }
  }

  /** Evaluates a function, a class or an expression of today's source. */
  evaluate(place: Place, node: AnyNode, context?: object, more?: Partial<Variant>): unknown {
    const { variables } = this.session;
    const compiled = this.compile(place, node, more);
    const self = compiled.constants.find(([name]) => name === 'this');
    const run = compiled.make(this.runtime, context, variables.holdersFor(place, compiled));
    return Reflect.apply(run, self ? variables.receiverOf(place, self[1]) : undefined, []);
  }

  private instantiate(place: Place, unit: Unit, id: number | undefined): Callable {
    const { world, recording } = this.session;
    const name = id === undefined ? undefined : world.thing(id).type;
    if (unit.owner) return this.classes.methodOf(place, unit);
    const value = this.evaluate(place, unit.node) as object;
    // `super` in a method of an object literal leads to the prototype of the object that it was made in.
    if (
      unit.member &&
      id !== undefined &&
      /\bsuper\b/.test(place.module.outline.source.code.slice(unit.start, unit.node.end))
    ) {
      const isIt = (each: unknown): boolean =>
        Array.isArray(each) && (isRef(each as Value) ? this.keyOf(each[1]) === this.keyOf(id) : each.some(isIt));
      const home = recording.body.things.findIndex(({ props }) => props?.some(([, each]) => isIt(each)));
      const known =
        home >= 0
          ? world.value(['ref', home])
          : isRef(recording.body.root.self)
            ? world.value(recording.body.root.self)
            : undefined;
      if (isObject(known)) Object.setPrototypeOf(value, Object.getPrototypeOf(known));
    }
    const descriptor = unit.member && Reflect.getOwnPropertyDescriptor(value, Reflect.ownKeys(value)[0]);
    const fn = descriptor ? (descriptor.get ?? descriptor.set ?? descriptor.value) : value;
    return Object.defineProperty(fn, 'name', { value: name ?? unit.node.id?.name ?? unit.names.at(-1) ?? '' });
  }

  /** The function itself, past any impersonation. */
  real(fn: unknown): Callable {
    return (isObject(fn) && this.reals.get(fn)?.()) || (fn as Callable);
  }

  private unitKey(id: number): string {
    const { code } = this.session.world.thing(id);
    return `${code?.module},${code?.index}`;
  }

  /** One function may be inside at one depth and impersonated at another. The count of its runs tells which. */
  noteRun(id: number | undefined): void {
    if (this.isImpersonated(id)) this.runs.set(this.unitKey(id), (this.runs.get(this.unitKey(id)) ?? 0) + 1);
  }

  /** Whether the recording holds answers for calls of this own function. */
  isImpersonated(id: number | undefined): id is number {
    return this.session.calls.recorded(id).length > 0;
  }

  /** Answers a call of an own function from the recording where it was impersonated, or gives undefined. */
  private impersonate(
    id: number | undefined,
    op: 'call' | 'new',
    self: unknown,
    args: unknown[],
  ): { value: unknown } | undefined {
    const { calls, world, busy, declaring } = this.session;
    if (busy || declaring || id === undefined) return undefined;
    const { failure } = this.session;
    const isContinuation = failure.recorded.continuations.has(id);
    if (!isContinuation && !this.isImpersonated(id)) return undefined;
    const { type } = world.thing(id);
    const question: Question = { op, target: id, self, args, name: type ?? world.nameOf(id) };
    if (isContinuation) failure.saw(question, question.name);
    // The caller's code goes on from here, and the recording knows nothing of what that needs.
    if (!this.isImpersonated(id)) return this.ran.has(this.unitKey(id)) ? undefined : { value: calls.ask(question) };
    const isCallback = calls.recorded(id)[0].runs && calls.recorded(id).every(({ runs }) => runs);
    if (isCallback && !calls.comparesCallback()) return undefined;
    const index = calls.find({ ...question, ranBefore: this.runs.get(this.unitKey(id)) ?? 0 });
    const event = index === undefined ? undefined : this.session.recording.body.events[index];
    if (index !== undefined) return event && 'runs' in event ? undefined : { value: calls.answer(index) };
    if (isCallback || !this.ran.has(this.unitKey(id))) return { value: calls.ask(question) };
    this.noteRun(id);
    return undefined;
  }

  /** The traps by which an own function is called. */
  calling(id: number | undefined, real: () => Callable): ProxyHandler<object> {
    const { variables } = this.session;
    return {
      apply: (_, receiver, args) => {
        const self = variables.receiver(receiver);
        const answer = this.impersonate(id, 'call', self, args);
        return answer ? answer.value : Reflect.apply(real(), this.classes.unwrap(self), args);
      },
      construct: (_, args, newTarget) =>
        this.classes.blankBase(real) ??
        (this.impersonate(id, 'new', newTarget, args)?.value as object | undefined) ??
        Reflect.construct(real(), args, newTarget),
    };
  }

  /** Lets the recording answer for a class or a method that is already made. */
  wrap<F extends object>(id: number, fn: F): F {
    const wrapper = new Proxy(
      fn,
      this.calling(id, () => fn as Callable),
    ) as F;
    this.reals.set(wrapper, () => fn as Callable);
    return wrapper;
  }

  private standIn(id: number | undefined, find: () => { place: Place; unit: Unit } | string): object {
    const { world } = this.session;
    let fn: Callable | undefined;
    const real = (): Callable => {
      const found = fn ? undefined : find();
      if (typeof found === 'string') this.session.stop('source', found);
      else if (found) fn = this.instantiate(found.place, found.unit, id);
      return fn as Callable;
    };
    const standIn = world.standIns.partial(id, world.standIns.functionShell(), this.calling(id, real));
    this.reals.set(standIn, real);
    world.standIns.setFallback(standIn, (key) => {
      const recorded = key === 'prototype' && id !== undefined ? this.prototypeOf(id) : undefined;
      if (recorded) return recorded;
      const known =
        key === 'length' || key === 'name' || (key === 'prototype' && (id === undefined || !world.thing(id).name));
      return known ? { value: Reflect.get(real(), key) } : undefined;
    });
    return standIn;
  }

  /** `Cart.prototype.add = …` counts also where the code never reads the variable `Cart`. */
  private amendStatics(id: number, code: Code): void {
    const { world, variables } = this.session;
    const found = this.locate(code);
    if (typeof found !== 'object') return;
    const { place, unit } = found;
    const binding = place.module.outline.top.scope.bindings.get(unit.names[0]);
    const isIt = binding && (binding.declaration === unit.node || initializerOf(binding) === unit.node);
    if (isIt) variables.declarations.amend(place, binding, world.objects.get(id), false);
  }

  /** An instance leads to its constructor's prototype, though nothing read that of the constructor. */
  private prototypeOf(id: number): { value: unknown } | undefined {
    const { world, recording } = this.session;
    const isIts = ({ kind, props }: Thing): boolean =>
      kind === 'object' &&
      props?.some(([key, value, flags]) => key === 'constructor' && flags && isRef(value) && value[1] === id) === true;
    const prototype = recording.body.things.findIndex(isIts);
    return prototype < 0 ? undefined : { value: world.value(['ref', prototype]) };
  }

  /** The own method whose place on its class an outside function has taken, as a decorator's wrapper does. */
  wrappedBy(id: number | undefined): Callable | undefined {
    const { world } = this.session;
    const slot = world.slots.of(id);
    const { code } = (slot && world.thing(world.thing(slot.holder).owner ?? slot.holder)) ?? {};
    const found =
      code && slot?.role === 'value' && world.thing(slot.holder).kind !== 'scope' ? this.locate(code) : undefined;
    if (typeof found !== 'object') return undefined;
    const method = found.unit.children.find(
      ({ kind, owner, names }) => owner && kind === 'method' && names.at(-1) === slot?.key,
    );
    return method && this.classes.methodOf(found.place, method);
  }

  /** Gives the recorded method's object what was added to its literal since. */
  amendOwner(id: number, self: unknown): void {
    const { code } = this.session.world.thing(id);
    const found = code && this.locate(code);
    if (typeof found !== 'object') return;
    const { place, unit } = found;
    this.session.variables.declarations.amendOwner(place, unit, place.module.pairs?.unitBefore(unit), self);
  }

  /** Own code that could not be observed was impersonated, so an edit to it cannot be judged. */
  reportUnobservedEdits(): void {
    const { session } = this;
    session.recording.body.things.forEach(({ unobserved }, id) => {
      const found = unobserved && this.isImpersonated(id) ? this.locate(unobserved) : undefined;
      if (typeof found !== 'object') return;
      const { pairs } = found.place.module;
      const before = pairs?.unitBefore(found.unit);
      if (!pairs?.differs(before?.node, found.unit.node, () => true)) return;
      const name = found.unit.names[0] ?? 'A function';
      session.report('unrecorded', `${name} was edited, and cannot be replayed, because ${before?.obstacle}.`, {
        where: whereAt(found.place.module.outline, found.unit.start),
      });
    });
  }

  /** Makes a recorded function, class or prototype. Gives undefined for a prototype whose class is gone. */
  make(id: number): object | undefined {
    const { world, recording } = this.session;
    const { code, owner } = world.thing(id);
    if (!code) {
      const type = owner === undefined ? undefined : world.value(['ref', owner]);
      return this.classes.has(type) ? (type as { prototype: object }).prototype : undefined;
    }
    const same = this.things.get(this.keyOf(id)) as number;
    if (same !== id && !world.thing(id).name) return world.value(['ref', same]) as object;
    // Only a class or a method needs its source before it is called. Its text tells which it is.
    const found = /\bclass\b/.test(recording.sources[code.module].code) ? this.locate(code) : undefined;
    if (this.session.program.isEdited(code.module)) world.later(() => world.later(() => this.amendStatics(id, code)));
    if (typeof found === 'object' && found.unit.kind === 'class') return this.classes.classAt(found.place, found.unit);
    if (typeof found === 'object' && found.unit.owner) return this.classes.methodOf(found.place, found.unit, true);
    return this.standIn(id, () => this.locate(code));
  }

  /** A function or class by its declaration, whether or not the recording saw it. */
  declared(place: Place, unit: Unit): unknown {
    const id = this.thingFor(place, unit);
    if (id !== undefined) return this.session.world.value(['ref', id]);
    if (unit.kind === 'class') return this.classes.classAt(place, unit);
    const key = `${place.module.outline.source.file},${unit.index}@${place.scopes.slice(-depthOf(unit))}`;
    if (!this.made.has(key))
      this.made.set(
        key,
        this.standIn(undefined, () => ({ place, unit })),
      );
    return this.made.get(key);
  }
}

/** How many scopes are around a unit. */
export function depthOf({ closure }: Unit): number {
  let depth = 1;
  for (let scope = closure; scope.parent; scope = scope.parent) depth++;
  return depth;
}
