// Finds the real thing behind a recorded one: a package's export, or an object that can be made again from plain data.
import type { Imported } from '../../../instrument/syntax/imports.js';
import { isObject } from '../../../recording/builtins.js';
import type { CallEvent } from '../../../recording/events.js';
import { isRef, type Value } from '../../../recording/values.js';
import type { Question } from '../calls.js';
import { attempt } from '../ending.js';
import { runSetUp } from '../live-packages.js';
import type { Module } from '../program.js';
import type { Session } from '../session.js';
import { initializerOf } from '../world/edits.js';
import type { Trace } from '../world/traces.js';
import { runReal } from './real-calls.js';
import { Views } from './views.js';

export type Twin = { value: unknown } | undefined;

export class Twins {
  readonly views: Views;
  private readonly twins = new Map<number, Twin>();
  /** The objects that were made again. From then on, the recording no longer speaks for them. */
  private readonly active = new Set<number>();
  private readonly setUp = new Map<string, boolean>();

  constructor(private readonly session: Session) {
    this.views = new Views(session);
  }

  private get isWanted(): boolean {
    return this.session.assumptions.areAllowed && !this.session.looking;
  }

  isActive(id: number | undefined): boolean {
    return id !== undefined && this.active.has(id);
  }

  /** What the code gets for a global that the recorded call never read. */
  global(name: string): Twin {
    const real = this.isWanted ? this.session.assumptions.surroundings.global(name) : undefined;
    return real === undefined ? undefined : { value: this.views.of(real, name) };
  }

  /** The same for an import. */
  imported(from: Module, imported: Imported, name: string): Twin {
    const found = this.isWanted ? this.load(from, imported) : undefined;
    return found && { value: this.views.of(found.value, name, found.holder) };
  }

  /** The same for a property. */
  member(id: number, key: PropertyKey, name: string): Twin {
    const holder = this.isWanted ? this.of(id) : undefined;
    if (holder && typeof key === 'symbol' && !(key in Object(holder.value))) return { value: undefined };
    const found = holder && this.views.read(holder.value, key);
    return found && { value: this.views.of(found.value, name, holder.value) };
  }

  /** The real value for one of the code's. Plain data and own code stand for themselves. */
  realOf(value: unknown): Twin {
    const { world } = this.session;
    const id = world.idOf(value);
    const thing = id === undefined ? undefined : world.thing(id);
    const isOutside = thing && !thing.inside && (thing.handle || (thing.kind === 'function' && !thing.code));
    return isOutside ? this.of(id as number) : { value: this.views.realOf(value) ?? value };
  }

  /** The real function and receiver of a call. */
  callee({ real, target, self, op }: Pick<Question, 'real' | 'target' | 'self' | 'op'>): Question['real'] {
    const { world } = this.session;
    const id = world.idOf(self);
    const holder =
      op === 'new' || !isObject(self)
        ? undefined
        : id === undefined || world.thing(id).code || world.thing(id).inside
          ? this.realOf(self)
          : this.of(id);
    if (real) return { fn: real.fn, self: holder?.value ?? self ?? real.self };
    if (target === undefined || world.thing(target).code) return undefined;
    const slot = world.slots.of(target);
    const object = holder?.value as object;
    if (holder && slot?.role === 'set') return { fn: (value: unknown) => Reflect.set(object, slot.key, value), self };
    const fn = this.of(target) ?? (slot && holder && this.views.read(object, slot.key));
    return typeof fn?.value === 'function' && !world.standIns.targetOf(fn.value)
      ? { fn: fn.value, self: holder?.value ?? self }
      : undefined;
  }

  of(id: number): Twin {
    if (!this.twins.has(id)) {
      // Things may lead to each other.
      this.twins.set(id, undefined);
      this.twins.set(id, this.exported(id) ?? this.madeAgain(id));
    }
    return this.twins.get(id);
  }

  private load(from: Module, { specifier, path }: Imported): { value: unknown; holder?: unknown } | undefined {
    const { assumptions, program } = this.session;
    const loaded = program.imported(from, specifier)
      ? undefined
      : assumptions.packages.load(from.outline.source.file, specifier);
    const key = `${from.outline.source.file} ${specifier}`;
    if (loaded && !this.setUp.has(key)) {
      this.setUp.set(key, true);
      this.setUp.set(key, runSetUp(this.session, from, (each) => each === specifier).length === 0);
    }
    let found: { value: unknown; holder?: unknown } | undefined = this.setUp.get(key) ? loaded : undefined;
    for (const each of path) {
      const next: Twin = found && this.views.read(found.value, each);
      found = next && { value: next.value, holder: found?.value };
    }
    return found;
  }

  private tracesOf(id: number): Trace[] {
    return this.session.variables.traces.all.filter(({ fact }) => isRef(fact) && fact[1] === id);
  }

  private exported(id: number): Twin {
    const { world, assumptions } = this.session;
    for (const { module, imported } of this.tracesOf(id)) {
      const found = imported && this.load(module, imported);
      if (found) return found;
    }
    for (const { holder, key, role } of world.slots.allOf(id)) {
      const { kind, code } = world.thing(holder);
      const outer = kind === 'scope' || role !== 'value' ? undefined : this.of(holder);
      const value =
        kind === 'scope' && !code
          ? assumptions.surroundings.global(key)
          : outer && this.views.read(outer.value, key)?.value;
      if (value !== undefined) return { value };
    }
    return undefined;
  }

  private madeAgain(id: number): Twin {
    const { world, assumptions, recording } = this.session;
    const { text, entries, type = '', handle, kind, code } = world.thing(id);
    if (!handle && (kind !== 'function' || code)) return this.fromCall(id, true);
    const Type = (): (new (from: unknown) => object) => assumptions.surroundings.global(type) as never;
    const lists = isRef(entries) ? Object.entries(world.value(entries) as Record<string, string[]>) : undefined;
    const from = text ?? lists?.flatMap(([key, values]) => values.map((value) => [key, value]));
    const ending =
      from && /^(URL|URLSearchParams|Headers)$/.test(type) && assumptions.packages.run(() => new (Type())(from));
    const made = ending && !ending.threw ? ending : (this.fromCall(id, false) ?? this.fromDeclaration(id));
    const isIts = (event: CallEvent): boolean =>
      world.idIn(event.self) === id && event.op !== 'get' && event.op !== 'new';
    const calls = from
      ? []
      : [...this.session.calls.consumed].map((index) => recording.body.events[index] as CallEvent);
    this.twins.set(id, made);
    if (!made || !calls.filter(isIts).every((event) => this.repeat(event))) return undefined;
    if (handle) this.active.add(id);
    return made;
  }

  /** With `onlyModules`, only a call of `require` or `import` counts. */
  private fromCall(id: number, onlyModules: boolean): Twin {
    const { recording, world, program } = this.session;
    const { events, frames } = recording.body;
    const returned = events.find((event) => event.type === 'return' && !event.threw && world.idIn(event.value) === id);
    const call = returned?.type === 'return' ? (events[returned.call] as CallEvent) : undefined;
    const [specifier] = call?.args ?? [];
    if (call?.name !== 'require' || typeof specifier !== 'string')
      return call && !onlyModules ? this.repeat(call) : undefined;
    const from = frames[call.frame] && program.moduleAt(frames[call.frame].module);
    return from && !(from instanceof Error) ? this.load(from, { specifier, path: [] }) : undefined;
  }

  private repeat({ op, target, self, args }: CallEvent): Twin {
    const { world } = this.session;
    const given = (value: Value): unknown => this.session.quietly(() => world.expected(value));
    const isCallback = (value: Value): boolean => isRef(value) && world.thing(value[1]).kind === 'function';
    const real = args.some(isCallback)
      ? undefined
      : this.callee({ op, target: world.idIn(target), self: world.value(self) });
    const ending = real && runReal(this.session, { op, self: undefined, args: args.map(given) }, real);
    return ending && !ending.threw ? ending : undefined;
  }

  /** `const schema = z.object(…)` can be evaluated again, but not `const cache = new Cache()`, which code fills. */
  private fromDeclaration(id: number): Twin {
    const { session } = this;
    for (const { module, binding, imported } of this.tracesOf(id)) {
      const now = imported ? undefined : module.pairs?.bindingNow(binding);
      const init =
        now?.declaration?.type === 'VariableDeclarator' &&
        now.declaration.id.type === 'Identifier' &&
        initializerOf(now);
      const command = new RegExp(
        `(^|[;{)])\\s*(await )?([\\w$]+\\.)*${binding.name.replaceAll('$', '\\$')}\\.[\\w$.]+\\(`,
        'm',
      );
      if (!init || now.assignments.length > 0 || session.recording.sources.some(({ code }) => command.test(code)))
        continue;
      const ending = attempt(() =>
        session.declare(() => session.functions.evaluate(session.variables.topOf(module), init)),
      );
      if (!ending.threw && !session.phantoms.has(ending.value)) return this.realOf(ending.value);
    }
    return undefined;
  }
}
