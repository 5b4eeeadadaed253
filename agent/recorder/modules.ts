import { types } from 'node:util';
import type { Manifest, UnitEntry } from '../../instrument/rewrite/manifest.js';
import { readFunctionMark } from '../../instrument/rewrite/marker.js';
import type { Target } from '../target.js';
import { hold } from './cursor.js';
import type { Frame } from './frame.js';

/** One instance of a scope, as rewritten code makes it. */
export interface ScopeToken {
  index: number;
  parent?: Token;
  /** The frame that made it, if that was being recorded. */
  frame?: Frame;
  /** Gives a variable that closures use, where the scope has one of that name. */
  read?(name: string): [value: unknown] | undefined;
}

/** A module's token is the function that gives its manifest, or with a name, one of its variables. */
export interface ModuleToken {
  (): string;
  (name: string): [value: unknown] | undefined;
  module?: OwnModule;
  index?: undefined;
  parent?: undefined;
  frame?: undefined;
}

export type Token = ScopeToken | ModuleToken;

/** One loaded instance of a rewritten file. */
export class OwnModule {
  /** By function. Set for the functions that a rule names. */
  targets: (Target[] | undefined)[] | undefined = undefined;
  isLoaded = false;
  private parsed: Manifest | undefined = undefined;

  constructor(readonly token: ModuleToken) {}

  get manifest(): Manifest {
    this.parsed ??= JSON.parse(this.token()) as Manifest;
    return this.parsed;
  }
}

export function moduleOf(token: ModuleToken): OwnModule {
  token.module ??= new OwnModule(token);
  return token.module;
}

export const modulesById = new Map<string, OwnModule>();
export const modulesByFile = new Map<string, OwnModule>();

/** Which function of own code a function object is, and what it closes over. */
export interface Identity {
  module: OwnModule;
  index: number;
  unit: UnitEntry;
  closure: Token;
  /** For a class: a reader for each of `unit.privates`. */
  readers?: ((object: object) => unknown)[];
}

const identities = new WeakMap<object, Identity | null>();
export const nativeToString = Function.prototype.toString;

/** While `asking`, a rewritten function says where it is from and returns before it does anything. */
export const probe: { asking: boolean; answer: Identity | undefined } = { asking: false, answer: undefined };

export function identityAt(module: OwnModule, index: number, closure: Token): Identity {
  return { module, index, closure, unit: module.manifest.units[index] };
}

export function defineClass(
  object: object,
  module: OwnModule,
  index: number,
  closure: Token,
  readers: Identity['readers'],
): void {
  identities.set(object, {
    module,
    index,
    closure,
    readers,
    get unit(): UnitEntry {
      return module.manifest.units[index];
    },
  });
}

/** Fits any pattern and is never undefined, so that a generator's parameters run none of its defaults. */
const anything: object = new Proxy(
  {},
  { get: (_, key) => (key === Symbol.iterator ? () => new Array(32).fill(anything).values() : anything) },
);

function ask(fn: () => unknown, unit: UnitEntry | undefined): Identity | undefined {
  if (unit?.obstacle) return undefined;
  probe.asking = true;
  probe.answer = undefined;
  hold(1);
  try {
    const made = Reflect.apply(fn, undefined, unit?.generator ? (unit.params ?? []).map(() => anything) : []);
    if (types.isGeneratorObject(made)) made.next();
    return probe.answer;
  } catch {
    return undefined;
  } finally {
    probe.asking = false;
    hold(-1);
  }
}

/** Gives undefined for a function that is not rewritten own code. Runs none of the app's code. */
export function identify(fn: object): Identity | undefined {
  let identity = identities.get(fn);
  if (identity === undefined) {
    const mark = typeof fn === 'function' ? readFunctionMark(Reflect.apply(nativeToString, fn, [])) : undefined;
    const module = mark && modulesById.get(mark.module);
    if (mark && !module) return undefined;
    identity = (mark && module && ask(fn as () => unknown, module.manifest.units[mark.index])) ?? null;
    identities.set(fn, identity);
  }
  return identity ?? undefined;
}

/** The function or class that an object is the `prototype` of. */
export function constructorOf(prototype: object): object | undefined {
  if (types.isProxy(prototype)) return undefined;
  const owner: unknown = Reflect.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  if (typeof owner !== 'function' || types.isProxy(owner)) return undefined;
  return Reflect.getOwnPropertyDescriptor(owner, 'prototype')?.value === prototype ? owner : undefined;
}

const marks = new WeakMap<object, ReturnType<typeof readFunctionMark>>();

/** Where a function of own code is that cannot be observed. */
export function obstructedAt(fn: object): { module: OwnModule; index: number } | undefined {
  if (!marks.has(fn)) marks.set(fn, readFunctionMark(Reflect.apply(nativeToString, fn, [])));
  const mark = marks.get(fn);
  const module = mark && modulesById.get(mark.module);
  const unit = mark && module?.manifest.units[mark.index];
  const index = unit?.init ?? mark?.index;
  return module && index !== undefined && module.manifest.units[index].obstacle ? { module, index } : undefined;
}
