// Tells whether a declaration would give another value today than it did when it was recorded.
import type { AnyNode } from 'acorn';
import { exportsOf } from '../../../instrument/syntax/exports.js';
import { importOf, requiredBy } from '../../../instrument/syntax/imports.js';
import type { Binding } from '../../../instrument/syntax/model.js';
import { pathOf } from '../../../instrument/syntax/naming.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import { childrenOf, isClass, isFunction } from '../../../instrument/syntax/parse.js';
import { isObject } from '../../../recording/builtins.js';
import type { Module } from '../program.js';
import type { Session } from '../session.js';
import { setUpsOf } from '../source/constancy.js';
import type { Place } from './functions.js';
import type { Imports } from './imports.js';
import { withoutDefault } from './traces.js';

/** What the recording has for a declaration. */
export type Recorded = { value: unknown } | undefined;

/** Stands for a value that is no plain data. */
const OTHER: Recorded = { value: {} };
const DATA: Recorded = { value: 0 };

export function initializerOf({ declaration }: Binding): AnyNode | undefined {
  return (declaration?.type === 'VariableDeclarator' && declaration.init) || undefined;
}

export class Edits {
  private readonly visiting = new Set<unknown>();

  constructor(private readonly session: Session) {}

  private get imports(): Imports {
    return this.session.variables.declarations.imports;
  }

  hasImports({ index }: Module): boolean {
    return index === undefined || this.session.recording.body.modules[index].imports !== undefined;
  }

  /**
   * The functions within a value run from today's source anyway, so editing one does not make the value anew.
   * Only for plain data does the code that computed it count.
   */
  private isData(recorded: Recorded): boolean {
    const { world } = this.session;
    const value = recorded?.value;
    if (!isObject(value)) return recorded !== undefined;
    const id = world.idOf(value);
    if (id === undefined || typeof value === 'function' || world.isLive(value)) return false;
    const { props = [], proto } = world.thing(id);
    const isPlain =
      proto === undefined || (Array.isArray(proto) && proto[0] === 'ref' && world.thing(proto[1]).kind === 'builtin');
    return (
      isPlain &&
      !props.some(
        ([, each]) =>
          Array.isArray(each) &&
          (each[0] === 'accessor' || (each[0] === 'ref' && world.thing(each[1]).kind === 'function')),
      )
    );
  }

  private once(key: unknown, work: () => boolean): boolean {
    if (this.visiting.has(key)) return false;
    this.visiting.add(key);
    try {
      return work();
    } finally {
      this.visiting.delete(key);
    }
  }

  /** Whether an expression was edited, or rests on something that was. */
  differs(
    place: Place,
    before: AnyNode | null | undefined,
    after: AnyNode | null | undefined,
    recorded: Recorded,
  ): boolean {
    const { module } = place;
    const { pairs, outline } = module;
    if (!pairs) return false;
    // With nothing recorded, there is no state that evaluating it anew could lose.
    const computed = recorded === undefined || this.isData(recorded);
    const runs = (node: AnyNode, within: Outline): boolean =>
      computed &&
      isFunction(node) &&
      (node === before || node === after || within.parents.get(node)?.type === 'CallExpression');
    if (
      !pairs.same &&
      pairs.differs(before, after, (node) => runs(node, pairs.old.parents.has(node) ? pairs.old : outline))
    )
      return true;
    const pending = after ? [after] : [];
    for (const node of pending) {
      if ((isFunction(node) || isClass(node)) && !runs(node, outline)) continue;
      const required = requiredBy(node);
      if (required && this.imports.givesOther(module, required, computed ? DATA : OTHER, computed)) return true;
      if (required) continue;
      const binding = outline.bindingOf.get(node);
      const at = binding?.declaration?.start ?? -1;
      const isLocal = after && at >= after.start && at < after.end;
      if (binding && !isLocal && this.restsOnEdit(place, binding, node, computed)) return true;
      pending.push(...childrenOf(node));
    }
    return false;
  }

  private restsOnEdit(place: Place, binding: Binding, use: AnyNode, computed: boolean): boolean {
    const { outline, pairs } = place.module;
    const imported = importOf(binding, outline);
    const parent = outline.parents.get(use);
    const key = parent?.type === 'MemberExpression' && parent.object === use ? pathOf(parent)?.[1] : undefined;
    const recorded = computed ? DATA : OTHER;
    if (imported) {
      const isByKey = key !== undefined && withoutDefault(imported.path).length === 0;
      const used = isByKey ? { ...imported, path: [...imported.path, key] } : imported;
      if (this.imports.givesOther(place.module, used, recorded, computed)) return true;
    }
    const code = initializerOf(binding) ?? binding.declaration;
    if (computed && code && isFunction(code) && parent?.type === 'CallExpression') {
      const old = pairs?.bindingBefore(binding);
      return this.once(code, () => this.differs(place, old && (initializerOf(old) ?? old.declaration), code, recorded));
    }
    return this.isEdited(place, binding, recorded);
  }

  /** Whether the statements that fill in a variable after its declaration were edited. */
  isSetUpAnew(place: Place, binding: Binding): boolean {
    const { pairs, outline } = place.module;
    const old = pairs?.bindingBefore(binding);
    if (!pairs || !old || pairs.same || exportsOf(outline).fillers.has(binding)) return false;
    const [before, after] = [setUpsOf(old, pairs.old), setUpsOf(binding, outline)];
    return (
      before.length !== after.length ||
      this.once(binding, () => after.some((node, i) => this.differs(place, before[i], node, OTHER)))
    );
  }

  isEdited(place: Place, binding: Binding, recorded: Recorded): boolean {
    const { module } = place;
    const { pairs, outline } = module;
    if (!pairs || (pairs.same && !this.hasImports(module))) return false;
    const old = pairs.bindingBefore(binding);
    if (!old) return true;
    return this.once(binding, () => {
      const [then, now] = [importOf(old, pairs.old), importOf(binding, outline)];
      if (now) {
        const moved =
          then?.specifier.replace(/^node:/, '') !== now.specifier.replace(/^node:/, '') ||
          `${then.path}` !== `${now.path}`;
        return moved || this.imports.isEdited(module, now, recorded);
      }
      if (binding.kind === 'param' || binding.kind === 'implicit') return old.kind !== binding.kind;
      const [before, after] = [old, binding].map((each) => initializerOf(each) ?? each.declaration);
      if (before && after && outline.unitOf.has(after) && pairs.old.unitOf.has(before)) return false;
      if (old.declaration?.type !== binding.declaration?.type) return true;
      const filler = exportsOf(outline).fillers.get(binding);
      if (filler) return this.differs(place, exportsOf(pairs.old).fillers.get(old), filler, DATA);
      const patterns = [old, binding].map(({ declaration }) =>
        declaration?.type === 'VariableDeclarator' && declaration.id.type !== 'Identifier' ? declaration.id : undefined,
      );
      const defaults = [old, binding].map((each, i) => defaultOf(patterns[i], each.name));
      return (
        this.differs(place, initializerOf(old), initializerOf(binding), recorded) ||
        this.differs(place, defaults[0], defaults[1], recorded)
      );
    });
  }
}

/** The default that a pattern gives a variable. */
function defaultOf(pattern: AnyNode | undefined, name: string): AnyNode | undefined {
  const pending = pattern ? [pattern] : [];
  for (const node of pending) {
    if (node.type === 'AssignmentPattern' && node.left.type === 'Identifier' && node.left.name === name)
      return node.right;
    pending.push(...childrenOf(node));
  }
  return undefined;
}
