import { PURE_GLOBALS } from './pure-globals.js';

/** A part of the language, or of a live package. Recording and replay know it by the same name. */
export interface Builtin {
  name: string;
  value: object;
  /** Where it is kept, so that replay can stand in for it. */
  holder?: object;
  key?: PropertyKey;
  role: 'value' | 'get' | 'set';
  /** The live package that it belongs to. */
  live?: string;
}

export const builtins = new Map<unknown, Builtin>();
export const builtinsByName = new Map<string, Builtin>();

export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

export function nameIn({ name }: Builtin, key: PropertyKey): string {
  return typeof key === 'symbol' ? `${name}[${key.description}]` : `${name}.${key}`;
}

const MOST_PARTS = 50_000;

/** Names all that is reachable from the roots, breadth first, so that each part gets its shortest name. */
function walk(roots: Builtin[], levels: number, skip: (value: object) => boolean = () => false): void {
  let level = roots;
  for (let depth = 0; depth <= levels && builtins.size < MOST_PARTS; depth++) {
    const next: Builtin[] = [];
    for (const builtin of level) {
      const { name, value: holder, live } = builtin;
      if (skip(holder)) continue;
      if (!builtinsByName.has(name)) builtinsByName.set(name, builtins.get(holder) ?? builtin);
      if (builtins.has(holder)) continue;
      builtins.set(holder, builtin);
      if (depth === levels || builtin.role !== 'value') continue;
      for (const key of Reflect.ownKeys(holder)) {
        if (holder === console && !/^[a-z]/.test(String(key))) continue;
        const descriptor = Reflect.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor;
        for (const role of ['value', 'get', 'set'] as const) {
          const value: unknown = descriptor[role];
          if (!isObject(value)) continue;
          const path = nameIn(builtin, key);
          next.push({ name: role === 'value' ? path : `${role} ${path}`, value, holder, key, role, live });
        }
      }
    }
    level = next;
  }
}

const protoOf = Object.getPrototypeOf;
const arrayIterator = protoOf([][Symbol.iterator]());
const asyncGenerator = protoOf(async function* () {});

/** Parts of the language that no global names. */
const unnamed: Record<string, object> = {
  TypedArray: protoOf(Uint8Array),
  AsyncFunction: protoOf(async () => {}).constructor,
  GeneratorFunction: protoOf(function* () {}).constructor,
  AsyncGeneratorFunction: asyncGenerator.constructor,
  'Generator.prototype': protoOf(function* () {}).prototype,
  'AsyncGenerator.prototype': asyncGenerator.prototype,
  'Iterator.prototype': protoOf(arrayIterator),
  'AsyncIterator.prototype': protoOf(asyncGenerator.prototype),
  'ArrayIterator.prototype': arrayIterator,
  'MapIterator.prototype': protoOf(new Map().keys()),
  'SetIterator.prototype': protoOf(new Set().keys()),
  'StringIterator.prototype': protoOf(''[Symbol.iterator]()),
  'RegExpStringIterator.prototype': protoOf(''.matchAll(/./g)),
  /** Stands for `import()`, which is syntax. */
  import: function dynamicImport() {},
};

walk(
  [
    ...PURE_GLOBALS.map((name) => ({ name, value: Reflect.get(globalThis, name), holder: globalThis, key: name })),
    ...Object.entries(unnamed).map(([name, value]) => ({ name, value })),
  ]
    .filter(({ value }) => isObject(value))
    .map((root) => ({ ...root, role: 'value' })),
  3,
);

/** Stands between a live package's specifier and the path into it, and says how the package was loaded. */
const IMPORTED = ':import';
const REQUIRED = ':require';

export const liveName = (specifier: string, imported: boolean): string => specifier + (imported ? IMPORTED : REQUIRED);

/** The mirror of `liveName`, for the name of any part of a package. */
export function liveSpecifierIn(name: string): { specifier: string; imported: boolean } | undefined {
  const match = /^(?:[gs]et )?([^: ]+)(:import|:require)/.exec(name);
  return match ? { specifier: match[1], imported: match[2] === IMPORTED } : undefined;
}

interface Kinds {
  isProxy(value: unknown): boolean;
  isModuleNamespaceObject(value: unknown): boolean;
}

/** Adds a live package's exports, under names such as `lodash:require.sum`. */
export function addLivePackage(specifier: string, exported: unknown, kinds: Kinds): void {
  if (!isObject(exported)) return;
  const name = liveName(specifier, kinds.isModuleNamespaceObject(exported));
  const roots: Builtin[] = [{ name, value: exported, role: 'value', live: specifier }];
  // A compiler's exports are getters that only read a variable.
  for (const key of !kinds.isProxy(exported) && Object.hasOwn(exported, '__esModule') ? Object.keys(exported) : []) {
    const value: unknown = Reflect.getOwnPropertyDescriptor(exported, key)?.get && Reflect.get(exported, key);
    if (isObject(value)) roots.push({ name: `${name}.${key}`, value, role: 'value', live: specifier });
  }
  walk(roots, 4, kinds.isProxy);
}

/** Finds a builtin by the name that a recording has for it. */
export function builtinNamed(name: string): Builtin | undefined {
  const known = builtinsByName.get(name);
  const dot = name.lastIndexOf('.');
  if (known || dot < 0 || !liveSpecifierIn(name)) return known;
  // Its holder went by another name here, having been reached another way first.
  const holder = builtinNamed(name.slice(0, dot).replace(/^[gs]et /, ''))?.value;
  const role = /^[gs]et /.test(name) ? (name.slice(0, 3) as 'get' | 'set') : 'value';
  return holder && builtins.get(Reflect.getOwnPropertyDescriptor(holder, name.slice(dot + 1))?.[role]);
}
