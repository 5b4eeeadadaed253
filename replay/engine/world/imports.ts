// Follows imports: to today's source for own files, and to the recording for packages.
import { type Imported, importOf } from '../../../instrument/syntax/imports.js';
import { builtinNamed, isObject } from '../../../recording/builtins.js';
import { loadLivePackage } from '../live-packages.js';
import type { Module } from '../program.js';
import type { Session } from '../session.js';
import { type Export, exportsOf } from '../source/exports.js';
import type { Recorded } from './edits.js';

const bare = (specifier: string): string => specifier.replace(/^node:/, '');
/** Whether `default` is the module itself depends on how it is loaded. */
const withoutDefault = (path: string[]): string[] => (path[0] === 'default' ? path.slice(1) : path);

export class Imports {
  private readonly namespaces = new Map<Module, object>();
  private readonly following = new Set<string>();

  constructor(private readonly session: Session) {}

  /** Finds where an export is declared, through any re-exports. `rest` is the path within its value. */
  private find(
    module: Module,
    path: string[],
    seen = new Set<Module>(),
  ): { module: Module; name: string; found: Export; rest: string[] } | undefined {
    const { named, stars } = exportsOf(module.outline);
    const [name = '', ...rest] = path;
    const found = named.get(name);
    if (found) return { module, name, found, rest };
    const main = named.get('');
    if (main && (name === 'default' || !('node' in main) || main.node.type !== 'ObjectExpression')) {
      return { module, name: '', found: main, rest: withoutDefault(path) };
    }
    if (name === 'default' && module.outline.source.format === 'commonjs' && rest.length > 0)
      return this.find(module, rest, seen);
    for (const specifier of name === '' ? [] : stars) {
      const target = this.session.program.imported(module, specifier);
      const result = target && !seen.has(target) ? this.find(target, path, seen.add(target)) : undefined;
      if (result) return result;
    }
    return undefined;
  }

  private isWhole(target: Module, path: string[]): boolean {
    const { named } = exportsOf(target.outline);
    const main = named.get('');
    const isModule = path.length === 0 || (`${path}` === 'default' && !named.has('default'));
    return isModule && (!main || ('node' in main && main.node.type === 'ObjectExpression'));
  }

  isEdited(from: Module, { specifier, path }: Imported, recorded: Recorded): boolean {
    const target = this.session.program.imported(from, specifier);
    return target !== undefined && !this.isWhole(target, path) && this.isExportEdited(target, path, recorded);
  }

  private isExportEdited(target: Module, path: string[], recorded: Recorded): boolean {
    const { variables } = this.session;
    const { edits } = variables.declarations;
    const result = this.find(target, path);
    const key = `${target.outline.source.file} ${path}`;
    if (!result?.module.pairs || this.following.has(key)) return false;
    const { module, name, found, rest } = result;
    const before = module.pairs && exportsOf(module.pairs.old).named.get(name);
    const place = variables.topOf(module);
    this.following.add(key);
    try {
      if (!before) return true;
      if ('from' in found)
        return this.isEdited(module, { ...found.from, path: [...found.from.path, ...rest] }, recorded);
      if ('node' in found)
        return (
          !('node' in before) ||
          (!module.outline.unitOf.has(found.node) && edits.differs(place, before.node, found.node, recorded))
        );
      const same = 'binding' in before && module.pairs?.bindingBefore(found.binding) === before.binding;
      return !same || edits.isEdited(place, found.binding, recorded);
    } finally {
      this.following.delete(key);
    }
  }

  private exported(target: Module, path: string[], name: string): { value: unknown } | undefined {
    const { variables } = this.session;
    const result = this.find(target, path);
    if (!result) return undefined;
    const { module, found, rest } = result;
    const place = variables.topOf(module);
    let value: unknown;
    if ('from' in found) value = this.value(module, found.from, name);
    else if ('node' in found)
      value = variables.declarations.tryEvaluate(() => variables.declarations.evaluate(place, found.node), name);
    else {
      const cell = variables.cellOf(place, found.binding);
      value = cell.holder[cell.name];
    }
    return { value: rest.reduce((object, key) => (object as Record<string, unknown>)?.[key], value) };
  }

  /** Stands for all the exports of an own file. */
  namespace(module: Module): object {
    const { standIns } = this.session.world;
    let namespace = this.namespaces.get(module);
    if (!namespace) {
      namespace = standIns.partial(undefined, {});
      this.namespaces.set(module, namespace);
      this.lookUpIn(module, namespace);
    }
    return namespace;
  }

  private lookUpIn(module: Module, object: object): void {
    const values = new Map<PropertyKey, { value: unknown } | undefined>();
    this.session.world.standIns.setFallback(object, (key) => {
      if (typeof key !== 'string') return undefined;
      const value =
        values.get(key) ?? this.exported(module, [key], key) ?? (key === 'default' ? { value: object } : undefined);
      if (!this.session.phantoms.has(value?.value)) values.set(key, value);
      return value;
    });
  }

  /** A recorded `exports` or namespace object gets the exports that are new or edited. */
  amend(from: Module, { specifier, path }: Imported, object: object): void {
    const { world, variables, program } = this.session;
    const target = program.imported(from, specifier);
    if (!target || world.idOf(object) === undefined || !this.isWhole(target, path)) return;
    this.lookUpIn(target, object);
    const holder = world.standIns.targetOf(object) ?? object;
    // tsc wraps a CommonJS module as `{ default: exports }`.
    const inner: unknown = exportsOf(target.outline).named.has('default')
      ? undefined
      : Reflect.getOwnPropertyDescriptor(holder, 'default')?.value;
    if (isObject(inner) && inner !== object) this.amend(from, { specifier, path: [] }, inner);
    for (const name of new Set([...exportsOf(target.outline).named.keys(), ...Object.keys(holder)])) {
      const descriptor = Reflect.getOwnPropertyDescriptor(holder, name);
      if (
        name === '' ||
        descriptor?.get ||
        !this.isExportEdited(target, [name], descriptor && { value: descriptor.value })
      )
        continue;
      const fresh = this.session.quietly(() => this.exported(target, [name], name));
      if (fresh) variables.declarations.override(object, name, fresh.value);
    }
  }

  /** The value of an import that is new, or that the recorded call never read. */
  value(from: Module, imported: Imported, name: string): unknown {
    const { program, phantoms, recording } = this.session;
    const { specifier, path } = imported;
    const target = program.imported(from, specifier);
    if (target)
      return this.isWhole(target, path)
        ? this.namespace(target)
        : (this.exported(target, path, name) ?? { value: phantoms.make(name, false) }).value;
    const walk = (value: unknown, keys: string[]): unknown =>
      keys.reduce((object, key) => (object as Record<string, unknown>)[key], value);
    if (recording.body.livePackages.some((live) => specifier === live || specifier.startsWith(`${live}/`))) {
      loadLivePackage(this.session, specifier);
      const live = builtinNamed(`${specifier}:${path[0] === 'default' ? '.default' : ''}`);
      if (live) return walk(live.value, withoutDefault(path));
    }
    const recorded = this.recordedImport(imported);
    return recorded ? walk(recorded.value, recorded.rest) : phantoms.make(name, !specifier.startsWith('.'));
  }

  /** The same import, or the module that it is part of, as any recorded file read it. */
  private recordedImport({ specifier, path }: Imported): { value: unknown; rest: string[] } | undefined {
    const { recording, program, variables, world } = this.session;
    const wanted = withoutDefault(path);
    const parts: [key: string, value: unknown][] = [];
    for (const index of specifier.startsWith('.') ? [] : recording.sources.keys()) {
      const module = recording.sources[index].code.includes(bare(specifier)) ? program.moduleAt(index) : undefined;
      if (!module || module instanceof Error || !module.pairs) continue;
      const [scope] = variables.topOf(module).scopes;
      for (const binding of module.pairs.old.scopes[0].bindings.values()) {
        const fact = variables.fact(scope, binding.key);
        const other = fact === undefined ? undefined : importOf(binding, module.pairs.old);
        if (!other || fact === undefined || bare(other.specifier) !== bare(specifier)) continue;
        const given = withoutDefault(other.path);
        if (given.every((key, i) => key === wanted[i]))
          return { value: world.value(fact), rest: wanted.slice(given.length) };
        if (wanted.length === 0 && given.length === 1) parts.push([given[0], world.value(fact)]);
      }
    }
    return parts.length > 0
      ? { value: world.standIns.partial(undefined, Object.fromEntries(parts)), rest: [] }
      : undefined;
  }
}
