// Changed code often reaches a recorded value by another road: from another file, or through another import.
import Module, { createRequire } from 'node:module';
import { type Imported, importOf } from '../../../instrument/syntax/imports.js';
import type { Binding } from '../../../instrument/syntax/model.js';
import { isObject } from '../../../recording/builtins.js';
import { isRef, type Value } from '../../../recording/values.js';
import type { Module as OwnModule } from '../program.js';
import { outsideReplay } from '../realm.js';
import type { Session } from '../session.js';
import { fingerprint } from '../source/fingerprint.js';
import { initializerOf } from './edits.js';
import type { Callable } from './functions.js';

/** A top-level variable of the recorded source that the call read. */
export interface Trace {
  module: OwnModule;
  binding: Binding;
  scope: number;
  fact: Value;
  imported: Imported | undefined;
}

export const bare = (specifier: string): string => specifier.replace(/^node:/, '');
/** Whether `default` is the module itself depends on how it is loaded. */
export const withoutDefault = (path: string[]): string[] => (path[0] === 'default' ? path.slice(1) : path);

/** Only to tell that two paths lead to one function, such as `fs.promises` and `fs/promises`. Nothing is called. */
function inNode({ specifier, path }: Imported): unknown {
  if (!Module.isBuiltin(specifier)) return undefined;
  return outsideReplay(() => withoutDefault(path).reduce(partOf, createRequire(__filename)(specifier)));
}

const partOf = (holder: unknown, key: PropertyKey): unknown =>
  isObject(holder) ? Reflect.get(holder, key) : undefined;

export class Traces {
  private found: Trace[] | undefined;
  private ofNode: Map<unknown, Value> | undefined;

  constructor(private readonly session: Session) {}

  get all(): Trace[] {
    const { recording, program, variables } = this.session;
    this.found ??= recording.body.things.flatMap(({ kind, code }, scope) => {
      const module = kind === 'scope' && code && code.index <= 1 ? program.moduleAt(code.module) : undefined;
      const old = module instanceof Error ? undefined : module?.pairs?.old;
      if (!old || old.top.scope.index !== code?.index) return [];
      return [...old.top.scope.bindings.values()].flatMap((binding) => {
        const fact = variables.fact(scope, binding.key);
        return fact === undefined
          ? []
          : { module: module as OwnModule, binding, scope, fact, imported: importOf(binding, old) };
      });
    });
    return this.found;
  }

  /** The recorded variable that a new declaration is, where that was moved here from another file. */
  movedTo(module: OwnModule, binding: Binding): Trace | undefined {
    const init = initializerOf(binding);
    if (
      binding.scope !== module.outline.top.scope ||
      binding.declaration?.type !== 'VariableDeclarator' ||
      (init && module.outline.unitOf.has(init))
    )
      return undefined;
    return this.all.find((trace) => {
      const { pairs, outline } = trace.module;
      if (trace.module === module || trace.binding.name !== binding.name || trace.imported || !pairs) return false;
      const now = pairs.bindingNow(trace.binding);
      const reading = { enters: () => false };
      const same =
        fingerprint(initializerOf(trace.binding), pairs.old, reading) === fingerprint(init, module.outline, reading);
      return same && (!now || importOf(now, outline) !== undefined);
    });
  }

  /** An export of an own file, as a file that imports it recorded it. `leadsTo` tells whether an import is of that. */
  exported(leadsTo: (from: OwnModule, imported: Imported) => boolean): { value: unknown } | undefined {
    const { world } = this.session;
    for (const { module, imported, fact } of this.all) {
      if (!imported) continue;
      if (leadsTo(module, imported)) return { value: world.value(fact) };
      for (const [key, value] of isRef(fact) ? (world.thing(fact[1]).props ?? []) : []) {
        const isData = typeof key === 'string' && (isRef(value) || !Array.isArray(value));
        if (isData && leadsTo(module, { ...imported, path: [...imported.path, key] }))
          return { value: world.value(value) };
      }
    }
    return undefined;
  }

  /** An import from a package or from Node, as any recorded file read it or a part of it. `rest` gives any other part. */
  imported(wanted: Imported, rest: (path: string[]) => { value: unknown } | undefined): { value: unknown } | undefined {
    const { world } = this.session;
    const path = withoutDefault(wanted.path);
    const parts: [key: string, value: unknown][] = [];
    const known = this.fromNode(inNode(wanted));
    if (known) return known;
    for (const { imported, fact } of this.all) {
      if (!imported || bare(imported.specifier) !== bare(wanted.specifier)) continue;
      const given = withoutDefault(imported.path);
      if (given.every((key, i) => key === path[i]))
        return { value: path.slice(given.length).reduce(partOf, world.value(fact)) };
      if (path.length === 0 && given.length === 1) parts.push([given[0], world.value(fact)]);
    }
    if (parts.length === 0) return undefined;
    // Other files took only parts of it. The whole may be a function, and has more parts.
    const whole = (): Callable =>
      (rest([]) ?? { value: this.session.phantoms.make(wanted.specifier, true) }).value as Callable;
    const standIn = world.standIns.partial(
      undefined,
      Object.assign(world.standIns.functionShell(), Object.fromEntries(parts)),
      {
        apply: (_, self, args) => Reflect.apply(whole(), self, args),
        construct: (_, args) => Reflect.construct(whole(), args),
      },
    );
    world.standIns.setFallback(standIn, (key) =>
      typeof key === 'string' && !(key in Function.prototype) && key !== 'then' ? rest([key]) : undefined,
    );
    return { value: standIn };
  }

  /** The recorded thing for a part of one of Node's modules, or a stand-in that leads to those within it. */
  private fromNode(real: unknown): { value: unknown } | undefined {
    const { world } = this.session;
    this.ofNode ??= this.mapNode();
    const fact = this.ofNode.get(real);
    if (fact !== undefined) return { value: world.value(fact) };
    if (typeof real !== 'object' || real === null) return undefined;
    const isKnown = (key: string): boolean =>
      this.ofNode?.has(Reflect.getOwnPropertyDescriptor(real, key)?.value) === true;
    if (!Object.keys(real).some((key) => isKnown(key) || key === 'promises')) return undefined;
    const standIn = world.standIns.partial(undefined, {});
    world.standIns.setFallback(standIn, (key) => this.fromNode(outsideReplay(() => partOf(real, key))));
    return { value: standIn };
  }

  private mapNode(): Map<unknown, Value> {
    const { world, calls, timeline, recording } = this.session;
    const pairs = new Map<unknown, Value>();
    const visit = (real: unknown, fact: Value, levels: number): void => {
      if (!isObject(real) || !isRef(fact) || pairs.has(real)) return;
      pairs.set(real, fact);
      for (const [key, value] of levels > 0 ? (world.thing(fact[1]).props ?? []) : []) {
        const getter = Array.isArray(value) && value[0] === 'accessor' && isRef(value[1]) ? value[1][1] : undefined;
        const [read] = calls.recorded(getter);
        const held = read ? timeline.returnOf(recording.body.events.indexOf(read))?.value : value;
        if (typeof key === 'string' && isRef(held))
          visit(
            outsideReplay(() => partOf(real, key)),
            held,
            levels - 1,
          );
      }
    };
    for (const { imported, fact } of this.all) if (imported) visit(inNode(imported), fact, 2);
    return pairs;
  }
}
