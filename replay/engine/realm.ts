// Replayed code runs in this process's own realm, so that arrays, errors and Buffers are the real ones.
// While it runs, every way from that realm to the outside leads to the replay instead.
import { AsyncLocalStorage } from 'node:async_hooks';
import { type Builtin, builtins } from '../../recording/builtins.js';
import { PURE_GLOBALS } from '../../recording/pure-globals.js';

export interface BuiltinCall {
  builtin: Builtin;
  self: unknown;
  args: unknown[];
  newTarget: unknown;
  run(args: unknown[]): unknown;
}

/** What the realm asks of the running replay. */
export interface Tenant {
  global(name: string): unknown;
  /** Code that runs for real has reached for the outside. Gives its answer, or undefined to let it. */
  refuse(name: string, args: unknown[]): unknown;
  /** Gives what to do in place of a call of a builtin, or undefined to have it run. */
  decide(call: BuiltinCall): (() => unknown) | undefined;
}

let tenant: Tenant | undefined;
const realGlobal = globalThis;
const { apply, construct, defineProperty, deleteProperty, get, getOwnPropertyDescriptor, ownKeys } = Reflect;

/** Marks the user's own answers, and all that they go on to do. It costs nothing until there are any. */
const unguarded = new AsyncLocalStorage<boolean>();

export const currentTenant = (): Tenant | undefined => (tenant && !unguarded.getStore() ? tenant : undefined);
export const outsideGuards = <T>(work: () => T): T => unguarded.run(true, work);

/** Runs our own work, or a compiler, with the real globals. */
export function outsideReplay<T>(work: () => T): T {
  const paused = tenant;
  tenant = undefined;
  try {
    return work();
  } finally {
    tenant = paused;
  }
}

export async function awaitOutsideReplay(work: () => Promise<unknown>): Promise<void> {
  const paused = tenant;
  tenant = undefined;
  await work().finally(() => {
    tenant = paused;
  });
}

/** The globals that lead outside, as this Node has them. */
export const nodeGlobals = new Set<string>();

/** Call it before any live package loads, so that the globals which that adds stay its own. */
export function guardGlobals(): void {
  if (nodeGlobals.size > 0) return;
  for (const name of Object.getOwnPropertyNames(realGlobal)) {
    const descriptor = getOwnPropertyDescriptor(realGlobal, name) as PropertyDescriptor;
    if (PURE_GLOBALS.includes(name) || !descriptor.configurable) continue;
    nodeGlobals.add(name);
    // Whatever is dangerous in the global object is guarded itself.
    if (name === 'globalThis' || name === 'global') continue;
    const guard: PropertyDescriptor = {
      configurable: true,
      enumerable: descriptor.enumerable,
      get() {
        if (tenant && currentTenant()) return tenant.global(name);
        // Node's lazy globals define themselves anew when they are first read.
        const value = descriptor.get ? apply(descriptor.get, realGlobal, []) : descriptor.value;
        if (descriptor.get) defineProperty(realGlobal, name, guard);
        return value;
      },
      set(value: unknown) {
        if (!currentTenant()) Object.assign(descriptor, { value, get: undefined });
      },
    };
    defineProperty(realGlobal, name, guard);
  }
}

const interceptors = new Map<Builtin, object>();

/** What the code finds where this builtin is kept. */
export function installed(builtin: Builtin): object {
  return interceptors.get(builtin) ?? builtin.value;
}

let deciding = false;

function dispatch(call: BuiltinCall): unknown {
  // Deciding may use the very builtin that it decides on.
  if (!tenant || deciding || !currentTenant()) return call.run(call.args);
  let instead: (() => unknown) | undefined;
  deciding = true;
  try {
    instead = tenant.decide(call);
  } finally {
    deciding = false;
  }
  return instead ? instead() : call.run(call.args);
}

/** Has the running replay decide on each call of this builtin. Gives the function that undoes that. */
export function intercept(builtin: Builtin): () => void {
  const { value, holder, key, role } = builtin;
  if (interceptors.has(builtin) || typeof value !== 'function') return () => {};
  const proxy: object = new Proxy(value, {
    apply: (_, self, args) =>
      dispatch({ builtin, self, args, newTarget: undefined, run: (given) => apply(value, self, given) }),
    construct(_, args, newTarget) {
      const run = (given: unknown[]): unknown => construct(value, given, newTarget === proxy ? value : newTarget);
      return dispatch({ builtin, self: undefined, args, newTarget, run }) as object;
    },
  });
  // It may also be kept under a symbol, as `values` is, and as its prototype's constructor.
  const keys = holder ? ownKeys(holder).filter((each) => each === key || typeof each === 'symbol') : [];
  const places = [
    { object: get(value, 'prototype'), name: 'constructor' },
    ...keys.map((name) => ({ object: holder, name })),
  ];
  const held = places.filter(({ object, name }) => object && getOwnPropertyDescriptor(object, name)?.[role] === value);
  const install = (fn: object): void => {
    for (const { object, name } of held) defineProperty(object, name, { [role]: fn });
  };
  interceptors.set(builtin, proxy);
  builtins.set(proxy, builtin);
  install(proxy);
  return () => {
    install(value);
    interceptors.delete(builtin);
    builtins.delete(proxy);
  };
}

/** What replayed code is likeliest to add to or replace. */
const SHARED: object[] = [Object, Array, String, Number, Function, Promise, Map, Set, Date, RegExp, Error, BigInt]
  .flatMap((type) => [type === RegExp ? {} : type, type.prototype])
  .concat(Math, JSON, Reflect, console);
type Description = [object: object, properties: Map<PropertyKey, PropertyDescriptor>];
let pristine: Description[] | undefined;

function describe(objects: object[]): Description[] {
  return objects.map((object) => [
    object,
    new Map(ownKeys(object).map((key) => [key, getOwnPropertyDescriptor(object, key) ?? {}])),
  ]);
}

/** Changes a builtin's property in a way that the end of a replay does not undo. */
export function patchLastingly(object: object, key: PropertyKey, descriptor: PropertyDescriptor): void {
  defineProperty(object, key, descriptor);
  pristine?.find(([each]) => each === object)?.[1].set(key, getOwnPropertyDescriptor(object, key) ?? {});
}

/** Undoes what a replay did to the builtins, so that the next one is independent of it. */
function restoreBuiltins(before: Description[]): void {
  for (let i = 0; i < before.length; i++) {
    const object = before[i][0];
    const keys = ownKeys(object);
    const known = before[i][1];
    for (let k = 0; k < keys.length; k++) if (!known.has(keys[k])) deleteProperty(object, keys[k]);
    known.forEach((descriptor, key) => {
      const now = getOwnPropertyDescriptor(object, key);
      if (!now || !Object.is(now.value, descriptor.value) || now.get !== descriptor.get)
        defineProperty(object, key, descriptor);
    });
  }
}

/** Hands the realm to a replay, which will also add to the `extended` builtins. Gives the function that takes it back. */
export function occupy(next: Tenant, extended: object[]): () => void {
  pristine ??= describe(SHARED);
  const before = [...pristine, ...describe(extended)];
  const globals = new Set(ownKeys(realGlobal));
  tenant = next;
  return () => {
    tenant = undefined;
    restoreBuiltins(before);
    for (const key of ownKeys(realGlobal)) if (!globals.has(key)) deleteProperty(realGlobal, key);
  };
}

export { realGlobal };
