// Follows imports: to today's source for own files, and to the recording for packages.

import { type Export, exportsOf } from '../../../instrument/syntax/exports.js';
import { type Imported, specifiersOf } from '../../../instrument/syntax/imports.js';
import type { Unit } from '../../../instrument/syntax/model.js';
import { builtinNamed, isObject, liveName } from '../../../recording/builtins.js';
import { isLiveSpecifier } from '../../../recording/specifiers.js';
import type { Twin } from '../assume/twins.js';
import type { Module } from '../program.js';
import type { Session } from '../session.js';
import { initializerOf, type Recorded } from './edits.js';
import { withoutDefault } from './traces.js';

export class Imports {
  private readonly namespaces = new Map<Module, object>();
  private readonly following = new Set<string>();

  constructor(private readonly session: Session) {}

  /** Finds where an export is declared, through any re-exports. `rest` is the path within its value. */
  private find(
    module: Module,
    path: string[],
    asRecorded = false,
    seen = new Set<Module>(),
  ): { module: Module; name: string; found: Export; rest: string[] } | undefined {
    const { named, stars } = exportsOf((asRecorded && module.pairs?.old) || module.outline);
    const [name = '', ...rest] = path;
    const found = named.get(name);
    if (found) return { module, name, found, rest };
    const main = named.get('');
    if (main && (name === 'default' || !('node' in main) || main.node.type !== 'ObjectExpression')) {
      return { module, name: '', found: main, rest: withoutDefault(path) };
    }
    if (name === 'default' && module.outline.source.format === 'commonjs' && rest.length > 0)
      return this.find(module, rest, asRecorded, seen);
    for (const specifier of name === '' ? [] : stars) {
      const target = this.session.program.imported(module, specifier);
      const result = target && !seen.has(target) ? this.find(target, path, asRecorded, seen.add(target)) : undefined;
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

  /** As `isEdited`, for a value that is computed from the import. Data may rest on any export of a whole module. */
  givesOther(from: Module, imported: Imported, recorded: Recorded, isData: boolean): boolean {
    const target = this.session.program.imported(from, imported.specifier);
    if (!target?.pairs || !isData || !this.isWhole(target, imported.path))
      return this.isEdited(from, imported, recorded);
    const names = [...exportsOf(target.pairs.old).named.keys()];
    return names.some((name) => name !== '' && this.isExportEdited(target, [name], recorded));
  }

  /** Whether a file now passes on what another file exports. */
  private isRerouted(target: Module, path: string[]): boolean {
    if (!target.pairs) return false;
    const [before, after] = [this.find(target, path, true), this.find(target, path)];
    if (before && after) {
      const [then, now] = [before, after].map(({ found }) => JSON.stringify('from' in found && found.from));
      return before.module !== after.module || then !== now;
    }
    if (before || after || target.pairs.same) return before !== after;
    // It exports in a way that its text does not tell.
    const known = specifiersOf(target.outline);
    return specifiersOf(target.pairs.old).some((specifier) => !known.includes(specifier));
  }

  private isExportEdited(target: Module, path: string[], recorded: Recorded): boolean {
    const { variables } = this.session;
    const { edits } = variables.declarations;
    if (this.isRerouted(target, path)) return true;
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
    else if ('node' in found) {
      const recorded = this.recordedExport(module, (each) => each === found);
      const isKept = recorded && !this.isExportEdited(module, result.name ? [result.name] : [], recorded);
      value = isKept
        ? recorded.value
        : variables.declarations.tryEvaluate(() => variables.declarations.evaluate(place, found.node), name);
    } else {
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
    const live = isLiveSpecifier(specifier, recording.body.livePackages);
    const isModule = from.outline.source.format === 'module';
    const root = live
      ? (builtinNamed(liveName(specifier, isModule)) ?? builtinNamed(liveName(specifier, !isModule)))
      : undefined;
    if (root) {
      const keys = Object.hasOwn(root.value, 'default') ? path : withoutDefault(path);
      return keys.reduce<unknown>((object, key) => (object as Record<string, unknown>)[key], root.value);
    }
    const { variables, assumptions } = this.session;
    const real = (keys: string[]): Twin =>
      assumptions.twins.imported(from, { specifier, path: [...path, ...keys] }, [name, ...keys].join('.'));
    const found = (specifier.startsWith('.') ? undefined : variables.traces.imported(imported, real)) ?? real([]);
    return found ? found.value : phantoms.make(name, !specifier.startsWith('.'));
  }

  /** What a file that imports this export recorded of it. */
  recordedExport(module: Module, isIt: (found: Export) => boolean): { value: unknown } | undefined {
    return this.session.variables.traces.exported((from, { specifier, path }) => {
      const target = this.session.program.imported(from, specifier);
      const isPart = target && !this.isWhole(target, path) && !this.isRerouted(target, path);
      const result = isPart ? this.find(target, path) : undefined;
      return result?.module === module && result.rest.length === 0 && isIt(result.found);
    });
  }

  /** The function or class that an import names, in the file that declares it. */
  declarationOf(from: Module, { specifier, path }: Imported): { module: Module; unit: Unit } | undefined {
    const target = this.session.program.imported(from, specifier);
    const result = target && this.find(target, path);
    if (!result || result.rest.length > 0) return undefined;
    const { module, found } = result;
    if ('from' in found) return this.declarationOf(module, found.from);
    const node = 'node' in found ? found.node : (initializerOf(found.binding) ?? found.binding.declaration);
    const unit = node && module.outline.unitOf.get(node);
    return unit && { module, unit };
  }
}
