// Decides whether a call stays inside, and does what must happen before and after it.
import { types } from 'node:util';
import type { Site } from '../../instrument/rewrite/manifest.js';
import { builtins, isObject } from '../../recording/builtins.js';
import type { Operation } from '../../recording/events.js';
import { prepareBuiltin, prepareLive } from './builtin-calls.js';
import { chosenMatching } from './chosen.js';
import type { Frame, Watcher } from './frame.js';
import { awaitCalls } from './handing.js';
import { identify } from './modules.js';
import { comeBack, type Leaving, leave, logCall, type OutsideCall } from './outside.js';

import { expectReaction } from './promises.js';
import { isPlainCall } from './shortcuts.js';
import { descriptorOf, kindOf, shadowOf } from './state/contents.js';
import type { Deferred, Log } from './state/log.js';
import { lookup } from './state/lookup.js';
import { makeReadable } from './state/readable.js';
import { Accessor, NONE } from './state/slots.js';
import { open, seeAll } from './state/sync.js';
import { adopt } from './thenables.js';

/** A call from the moment its callee is known. */
export class Call {
  args = NONE;
  /** For `new` and `super`. */
  newTarget: unknown = undefined;
  /** The arguments that were replaced with relays, by position. */
  relays: unknown[] | undefined = undefined;
  outside: OutsideCall | undefined = undefined;
  after: ((result: unknown) => void)[] | undefined = undefined;
  /** For `new Promise`: whose resolvers the executor is about to get. */
  deferreds: Map<Watcher, Deferred> | undefined = undefined;
  /** For `then` and its kin: the recordings in which the reaction runs inside, and what it reacts to. */
  reaction: { watchers: Watcher[]; promise: unknown; handlers: unknown[]; catches: boolean } | undefined = undefined;
  /** The engine is about to resolve a promise with this. */
  adopts: unknown = undefined;
  readsResults = false;
  isSuper = false;

  constructor(
    readonly fn: unknown,
    readonly self: unknown,
    readonly site: Site,
    readonly op: Operation = 'call',
  ) {}

  /** Runs when the call ends. If it threw, there is no result. */
  afterwards(log: Log, work: (result: unknown) => void): void {
    this.after ??= [];
    this.after.push((result) => log.tape.attempt(() => work(result)));
  }
}

const { call: CALL, apply: APPLY } = Function.prototype;

/** The elements of an argument list, where they can be had without running code. */
function listOf(log: Log, list: unknown): unknown[] | undefined {
  if (list === undefined || list === null) return [];
  if (!isObject(list) || types.isProxy(list) || !(Array.isArray(list) || types.isArgumentsObject(list)))
    return undefined;
  makeReadable(log, list, 'keys');
  const plain = shadowOf(list, kindOf(list)).props?.values.every((value, i) => !Accessor.is(value) || !(i in list));
  return plain ? Array.prototype.slice.call(list) : undefined;
}

/** Sees through `call`, `apply`, `Reflect` and the recorded code's own `bind`. */
function unwrap(log: Log, plan: Leaving): void {
  for (;;) {
    const { target, self, args } = plan;
    const bound = log.bound?.get(target);
    let list: unknown[] | undefined;
    if (bound) {
      const receiver = plan.op !== 'new' ? bound.self : self === target ? bound.fn : self;
      Object.assign(plan, { target: bound.fn, self: receiver, args: [...bound.args, ...args] });
      continue;
    }
    if (plan.op === 'new') return;
    if (target === CALL) list = args.slice(1);
    else if (target === APPLY || target === Reflect.construct) list = listOf(log, args[1]);
    else if (target === Reflect.apply) list = listOf(log, args[2]);
    if (!list) return;
    if (target === Reflect.construct) Object.assign(plan, { op: 'new', target: args[0], self: args[2] ?? args[0] });
    else if (target === Reflect.apply) Object.assign(plan, { target: args[0], self: args[1] });
    else Object.assign(plan, { target: self, self: args[0] });
    plan.args = list;
  }
}

/** Whether a function from outside the recording is impersonated even if it is own code. */
export function isTooDeep(log: Log, watcher: Watcher, fn: unknown, self?: unknown): boolean {
  if (log.entries.get(fn)?.inside !== false) return false;
  return watcher.depth >= log.tape.target.depth || chosenMatching(log, fn, self) !== undefined;
}

/** A class with no constructor passes straight on to its parent. */
function constructing(log: Log, call: Call, plan: Leaving): void {
  if (isObject(plan.self)) lookup(log, plan.self, 'prototype');
  if (!call.isSuper && isTooDeep(log, plan.watcher, plan.target, plan.self)) return;
  for (let unit = identify(plan.target as object)?.unit; unit?.kind === 'class' && unit.init === undefined; ) {
    const parent: object = Object.getPrototypeOf(plan.target);
    if (parent === Function.prototype) return;
    plan.target = parent;
    unit = identify(parent)?.unit;
  }
}

/** The object that an outside parent class made becomes `this`, and gets own fields and methods. */
function growing(log: Log, call: Call): void {
  const before = log.growing.length;
  call.afterwards(log, (made) => {
    log.growing.length = before;
    if (isObject(made) && log.entries.has(made)) awaitCalls(log.tape, made);
  });
}

export function born(frame: Frame, call: Call, object: object): void {
  const { outside } = call;
  const { target, self } = outside?.leavings[0] ?? {};
  // The outside may be making some other object of own code's.
  if (
    !outside ||
    target === self ||
    !isObject(self) ||
    descriptorOf(self, 'prototype')?.value !== Object.getPrototypeOf(object)
  )
    return;
  call.outside = undefined;
  comeBack(outside, object, false);
  frame.each((log) => {
    const entry = log.entries.get(object);
    if (!entry) return;
    seeAll(log, entry);
    open(log, entry);
    log.growing.push(entry);
  });
}

function resolving(call: Call, plan: Leaving, deferred: Deferred): void {
  const isResolve = deferred.resolvers[0] === plan.target;
  if (!deferred.resolved && !deferred.settled && isResolve) call.adopts = plan.args[0];
  deferred.resolved = true;
}

const MOST_GENERATORS = 1000;

/** A generator's body does not know which object it is, so the call that made it is kept. */
function noteGenerator(log: Log, call: Call, { target, args }: Leaving): void {
  call.afterwards(log, (generator) => {
    log.generators ??= new Map();
    if (log.generators.size >= MOST_GENERATORS) log.generators.delete(log.generators.keys().next().value as object);
    if (isObject(generator)) log.generators.set(generator, { fn: target as object, args });
  });
}

/** Gives whether the call leaves inside code, for one recording. */
function prepare(log: Log, call: Call, plan: Leaving): boolean {
  const { tape } = log;
  unwrap(log, plan);
  if (typeof plan.target !== 'function') return false;
  // The engine would read a Proxy's `prototype` unseen.
  if (plan.op === 'new' && log.entries.get(plan.self)?.kind === 'opaque') return true;
  if (plan.op === 'new') constructing(log, call, plan);
  const { target, watcher } = plan;
  const builtin = builtins.get(target);
  if (builtin) return prepareBuiltin(log, call, plan, builtin);

  const entry = log.entries.get(target);
  const identity = entry && !entry.inside ? tape.identify(target as object) : undefined;
  if (entry && !entry.inside) {
    plan.detached = target === tape.callback && tape.useCallback(plan.args);
    plan.matching = identity && chosenMatching(log, target, plan.self);
    plan.deaf =
      plan.detached || plan.matching !== undefined || (identity !== undefined && watcher.depth >= tape.target.depth);
    const obstacle = identity?.unit.init !== undefined && identity.module.manifest.units[identity.unit.init].obstacle;
    if (!identity || obstacle || plan.deaf) {
      plan.ranBefore =
        identity && log.ran.get(identity.module.manifest.units[identity.unit.init ?? identity.index])?.times;
      if (plan.op === 'new' && plan.self !== target) growing(log, call);
      return true;
    }
    if (target === tape.callback) logCall(log, plan, call.site, true);
    if (identity.unit.patterns) for (const arg of plan.args) makeReadable(log, arg, 'deep');
  } else {
    const deferred = log.deferreds?.get(target);
    if (deferred) resolving(call, plan, deferred);
    else if (tape.hasLivePackages && !identify(target as object)) return prepareLive(log, call, plan);
  }
  if (identity ? identity.unit.generator : types.isGeneratorFunction(target)) noteGenerator(log, call, plan);
  return false;
}

/** The call is about to happen. */
export function begin(frame: Frame, call: Call): void {
  if (typeof call.fn !== 'function' || isPlainCall(frame, call)) return;
  let leavings: Leaving[] | undefined;
  const constructs = call.newTarget !== undefined;
  for (const watcher of frame.watchers) {
    const { log } = watcher.tape;
    if (!log) continue;
    const self = constructs ? call.newTarget : call.self;
    const plan: Leaving = { watcher, op: constructs ? 'new' : call.op, target: call.fn, self, args: call.args };
    try {
      if (!prepare(log, call, plan)) continue;
      leavings ??= [];
      leavings.push(plan);
    } catch (error) {
      watcher.tape.fail(error);
    }
  }
  if (call.reaction) {
    const { watchers, promise, handlers, catches } = call.reaction;
    expectReaction(watchers, promise, handlers, catches);
  }
  if (leavings) call.outside = leave(frame, leavings, call.site);
  else if (call.adopts !== undefined) adopt(frame, call.adopts);
}

export function end(call: Call, value: unknown, threw: boolean): void {
  if (call.outside) comeBack(call.outside, value, threw);

  if (call.after) for (const work of call.after) work(threw ? undefined : value);
}

/** Makes a call that has begun, where the engine cannot be left to. */
export function perform(frame: Frame, call: Call): unknown {
  let value: unknown;
  const height = frame.stack.length;
  frame.push(call);
  try {
    value = Reflect.apply(call.fn as () => unknown, call.self, call.args);
  } catch (error) {
    frame.unwind(error, height);
    throw error;
  }
  frame.stack.pop();
  end(call, value, false);
  return value;
}

export function invoke(frame: Frame, fn: unknown, self: unknown, args: unknown[], site: Site, op?: Operation): unknown {
  const call = new Call(fn, self, site, op);
  call.args = args;
  begin(frame, call);
  return perform(frame, call);
}
