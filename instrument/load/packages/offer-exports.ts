import { types } from 'node:util';
import shimmer from 'shimmer';
import type { AnyFunction, LoadOptions } from '../options.js';

const FUNCTION_PARTS = new Set(['prototype', 'constructor', 'arguments', 'caller']);
/** The getters that esbuild, tsc, Babel and Rollup write for an export only read a variable: `() => chunk`. */
const PLAIN_GETTER =
  /^(?:\(\)\s*=>\s*[\w$.]+|(?:function\s*[\w$]*|get\s*[\w$]*)\s*\(\)\s*\{\s*return [\w$.[\]'"]+;?\s*\})$/;

function isObject(value: unknown): value is object {
  return ((typeof value === 'object' && value !== null) || typeof value === 'function') && !types.isProxy(value);
}

/** A property's value, unless reading it would run code that does more than hand over an export. */
function peek(holder: object, key: string, isExports: boolean): unknown {
  const property = Object.getOwnPropertyDescriptor(holder, key);
  if (!property?.get) return property?.value;
  if (!isExports || !PLAIN_GETTER.test(Function.prototype.toString.call(property.get))) return undefined;
  try {
    return Reflect.get(holder, key);
  } catch {
    return undefined;
  }
}

/** Offers the functions that one package exports to `onPackage`, and installs what it returns. */
export class ExportOffer {
  readonly #name: string;
  readonly #options: Pick<LoadOptions, 'onPackage' | 'warn'>;
  /** A package that is both required and imported shows us each function twice, and must get one replacement. */
  readonly #answers = new WeakMap<AnyFunction, Map<string, AnyFunction | undefined>>();
  readonly #replacements = new WeakSet<AnyFunction>();
  readonly #patchedExports = new WeakMap<object, unknown>();

  constructor(name: string, options: Pick<LoadOptions, 'onPackage' | 'warn'>) {
    this.#name = name;
    this.#options = options;
  }

  /** Patches a `module.exports`. Gives what `require` should return, which is another object only if it must be. */
  patchExports(exports: unknown): unknown {
    if (!isObject(exports)) return exports;
    if (this.#patchedExports.has(exports)) return this.#patchedExports.get(exports);
    const fixed = new Map<string, AnyFunction>();
    for (const key of Object.getOwnPropertyNames(exports)) {
      if (typeof exports === 'function' && FUNCTION_PARTS.has(key)) continue;
      const replacement = this.patchExport(key, peek(exports, key, true));
      if (replacement && !this.#install(exports, key, replacement)) fixed.set(key, replacement);
    }
    this.#patchInherited(exports);
    let patched: object = exports;
    if (typeof exports === 'function') {
      for (const key of fixed.keys()) this.#warnFixed(key);
      if (exports.name) this.#patchMembers(exports, exports.name);
      this.#patchMembers(exports, 'default');
      patched = this.#offer('default', exports) ?? exports;
    } else if (fixed.size > 0) patched = copyWith(exports, fixed);
    this.#patchedExports.set(exports, patched).set(patched, patched);
    return patched;
  }

  /** Patches the members of one export in place, and gives the export's own replacement, if it has one. */
  patchExport(key: string, value: unknown): AnyFunction | undefined {
    if (!isObject(value)) return undefined;
    this.#patchMembers(value, key);
    return this.#offer(key, value);
  }

  #offer(exportPath: string, value: unknown): AnyFunction | undefined {
    if (typeof value !== 'function') return undefined;
    const fn = value as AnyFunction;
    if (this.#replacements.has(fn)) return undefined;
    const answers = this.#answers.get(fn) ?? new Map<string, AnyFunction | undefined>();
    if (!answers.has(exportPath)) {
      const replacement = this.#options.onPackage(this.#name, exportPath, fn);
      this.#answers.set(fn, answers.set(exportPath, replacement === fn ? undefined : replacement));
      if (replacement && replacement !== fn) this.#replacements.add(replacement);
    }
    return answers.get(exportPath);
  }

  /** Statics and methods of a class, or the functions on an object. */
  #patchMembers(value: object, exportPath: string): void {
    if (Array.isArray(value) || ArrayBuffer.isView(value) || value === globalThis) return;
    const prototype = typeof value === 'function' ? peek(value, 'prototype', false) : instancePrototype(value);
    for (const holder of isObject(prototype) ? [value, prototype] : [value])
      this.#patchHolder(holder, `${exportPath}.`);
  }

  /** `module.exports = new Client()` exports the methods of its class. */
  #patchInherited(exports: object): void {
    const prototype = typeof exports === 'function' ? undefined : instancePrototype(exports);
    if (prototype) this.#patchHolder(prototype, '');
  }

  #patchHolder(holder: object, prefix: string): void {
    for (const key of Object.getOwnPropertyNames(holder)) {
      if (FUNCTION_PARTS.has(key)) continue;
      const replacement = this.#offer(prefix + key, peek(holder, key, false));
      if (replacement && !this.#install(holder, key, replacement)) this.#warnFixed(prefix + key);
    }
  }

  #install(holder: object, key: string, replacement: AnyFunction): boolean {
    const property = Object.getOwnPropertyDescriptor(holder, key);
    if (!property || types.isModuleNamespaceObject(holder)) return false;
    if (property.get) return Reflect.defineProperty(holder, key, { get: () => replacement });
    // shimmer marks the function for other instrumentation to see, but throws on all but an ordinary property.
    const isOrdinary = property.configurable && property.writable && holder instanceof Object;
    if (!isOrdinary || !Object.isExtensible(replacement) || types.isProxy(replacement)) {
      return Reflect.defineProperty(holder, key, { value: replacement });
    }
    shimmer.wrap(holder as Record<string, AnyFunction>, key, () => replacement);
    // A mark makes OpenTelemetry unwrap ours before it wraps the same function.
    Reflect.deleteProperty(replacement, '__wrapped');
    return true;
  }

  #warnFixed(exportPath: string): void {
    this.#options.warn(
      `${this.#name}::${exportPath} is not recorded, because its object is frozen. Add the package to "include".`,
    );
  }
}

/** The prototype of an instance of a class that is not one of the language's own. */
function instancePrototype(value: object): object | undefined {
  const prototype: unknown = Object.getPrototypeOf(value);
  const made = isObject(prototype) ? peek(prototype, 'constructor', false) : undefined;
  const isNative = typeof made !== 'function' || Function.prototype.toString.call(made).endsWith('[native code] }');
  return isNative ? undefined : (prototype as object);
}

/** For exports that cannot be redefined, such as esbuild's: an object like them, but for the replacements. */
function copyWith(exports: object, replacements: Map<string, AnyFunction>): object {
  const properties: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(exports);
  for (const [key, replacement] of replacements) {
    const property = properties[key];
    properties[key] = property.get ? { ...property, get: () => replacement } : { ...property, value: replacement };
  }
  const copy = Object.create(Object.getPrototypeOf(exports), properties);
  return Object.isExtensible(exports) ? copy : Object.preventExtensions(copy);
}
