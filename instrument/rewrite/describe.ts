import { Derivations } from '../syntax/derivations.js';
import { specifiersOf } from '../syntax/imports.js';
import type { Unit } from '../syntax/model.js';
import type { Outline } from '../syntax/outline.js';
import { isClass } from '../syntax/parse.js';
import { beginsEarly, constructorOf, privateNames } from './classes.js';
import type { Manifest, UnitEntry } from './manifest.js';
import { privateKey } from './members.js';
import { isPattern } from './patterns.js';

function describeUnit(unit: Unit, outline: Outline, isRoot: (unit: Unit) => boolean): UnitEntry {
  const { node, kind, start, obstacle, owner } = unit;
  const entry: UnitEntry = { ...outline.nameOf(unit), kind, start, end: node.end, obstacle, owner: owner?.index };
  if (isClass(node)) {
    const privates = privateNames(node).map((name) => privateKey(unit, name));
    return { ...entry, init: constructorOf(unit)?.index, privates };
  }
  const targets = node.params.map((param) => (param.type === 'AssignmentPattern' ? param.left : param));
  return {
    ...entry,
    root: isRoot(unit) || undefined,
    async: node.async || undefined,
    generator: node.generator || undefined,
    params: targets.map((target) => (target.type === 'Identifier' ? target.name : '')),
    patterns: (node.generator && targets.some(isPattern)) || undefined,
    early: (kind === 'constructor' && owner && beginsEarly(owner, isRoot)) || undefined,
  };
}

export function describe(outline: Outline, isRoot: (unit: Unit) => boolean): Omit<Manifest, 'sites'> {
  const imported: Manifest['imported'] = [];
  const specifiers = specifiersOf(outline);
  const derivations = new Derivations(outline);
  for (const scope of specifiers.length > 0 ? outline.scopes : []) {
    for (const binding of scope.index === 0 || scope.hasClosures ? scope.bindings.values() : []) {
      for (const specifier of derivations.specifiersOf(binding)) {
        if (!specifier.startsWith('node:')) imported.push([binding.key, specifier]);
      }
    }
  }
  const units = outline.units.map((unit) => describeUnit(unit, outline, isRoot));
  return { source: outline.source, units, specifiers, imported };
}
