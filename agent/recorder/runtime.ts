// What rewritten code calls outside of any frame.
import { types } from 'node:util';
import { restoreMessage } from '../../instrument/rewrite/marker.js';
import type { Target } from '../target.js';
import { asserting } from './assertions.js';
import { born, Call } from './calls.js';
import { soon } from './clock.js';
import { cursor, hold, moveCursor } from './cursor.js';
import { beginRecordings, enter, enterDirectly, isSameFunction } from './entering.js';
import type { Watcher, Write } from './frame.js';
import { awaited } from './handing.js';
import { needHeadroom } from './headroom.js';
import { type Hooks, newFrame } from './hooks.js';
import * as modules from './modules.js';
import { type Identity, identityAt, type ModuleToken, moduleOf, probe, type Token } from './modules.js';
import { noteLoading } from './nesting.js';
import { requestFor, requests } from './requests/owner.js';
import { track } from './state/admit.js';
import { descriptorOf } from './state/contents.js';
import { Tape } from './tape.js';

/** The package export that is being called through its wrapper. */
export const wrapped: { identity: Identity | undefined; targets: Target[] } = { identity: undefined, targets: [] };

/** Recordings of a constructor that began with its field initializers, by the frame that those borrow. */
const early = new WeakMap<object, Watcher[]>();

const HOOK_AS_CALLEE = /^(\$_+r|__seam\.now)\.\w+\(\.\.\.\).*(?= is not a (function|constructor)$)/s;

/** What the engine says to a write that fails. It ran no code the first time, and runs none now. */
function refusalOf({ object, key }: Write, isDelete: boolean): string | undefined {
  try {
    if (isDelete) delete (object as Record<PropertyKey, unknown>)[key];
    else (object as Record<PropertyKey, unknown>)[key] = undefined;
  } catch (error) {
    return (error as Error).message;
  }
  return undefined;
}

/** Gives an engine's message the wording that the original source would have had. */
function restore(error: unknown, frame: Hooks | undefined): void {
  const message: unknown = types.isNativeError(error) ? descriptorOf(error, 'message')?.value : undefined;
  if (frame?.refused && typeof message === 'string' && /^'(set|deleteProperty)' on proxy/.test(message)) {
    Reflect.set(error as Error, 'message', refusalOf(frame.refused, message[1] === 'd') ?? message);
    frame.refused = undefined;
  }
  if (typeof message !== 'string' || !(message.includes('seam') || message.startsWith('$_'))) return;
  needHeadroom();
  const call = frame?.stack.at(-1);
  const restored = restoreMessage(message).replace(HOOK_AS_CALLEE, (text) =>
    call instanceof Call ? call.site[0] : text,
  );
  // The stack is written when it is first read, and so gets the restored message too.
  if (restored !== message) Reflect.set(error as Error, 'message', restored);
}

function passed(error: unknown, frame?: Hooks): unknown {
  try {
    restore(error, frame);
    frame?.wake('throw', error);
    frame?.unwind(error);
    if (frame) moveCursor(frame, undefined);
    for (const { tape, record } of frame?.watchers ?? []) tape.passing(error, record);
  } catch {
    // The stack has overflowed. A frame further out has room to clear up.
  }
  return error;
}

function findTargets(module: modules.OwnModule): void {
  const { source, units, package: name } = module.manifest;
  module.targets = units.map((unit) => {
    const targets = unit.kind === 'class' ? [] : Tape.host.targetsOf({ file: source.file, package: name }, unit);
    if (targets.length === 0) return undefined;
    if (!unit.obstacle) return targets;
    Tape.host.warn(`${targets[0].method} cannot be recorded, because ${unit.obstacle}`);
    return undefined;
  });
}

let retargeted = false;
let holding = false;

/** Only the functions that the first rules named ask for a frame unbidden. To record any other, all must ask. */
function updateHold(): void {
  const isUnbidden = ({ targets, manifest }: modules.OwnModule): boolean =>
    !manifest.guest && targets?.some((each, i) => each && !manifest.units[i].root) === true;
  const needed = [...modules.modulesById.values()].some(isUnbidden);
  if (needed !== holding) hold(needed ? 1 : -1);
  holding = needed;
}

export function retarget(): void {
  retargeted = true;
  for (const module of modules.modulesById.values()) if (!module.manifest.guest) findTargets(module);
  updateHold();
}

function enterEarly(entrance: Parameters<typeof enter>[0]): Hooks | undefined {
  const borrowed = cursor.now;
  const begun = borrowed && early.get(borrowed);
  if (borrowed && begun) {
    early.delete(borrowed);
    moveCursor(borrowed.outerNow, borrowed.outerCall);
  }
  return enter(entrance, undefined, begun);
}

export const runtime = Object.assign(cursor, {
  load(token: ModuleToken, id: string, file: string, roots: number): void {
    try {
      const module = moduleOf(token);
      if (module.isLoaded) return;
      module.isLoaded = true;
      modules.modulesById.set(id, module);
      modules.modulesByFile.set(file, module);
      if (roots > 0 || (retargeted && !module.manifest.guest)) findTargets(module);
      if (roots > 0) noteLoading();
      if (retargeted && !holding) updateHold();
      // What a file does as it loads is no callback of the `require` that loads it.
      for (const leaving of cursor.call?.leavings ?? []) leaving.deaf = leaving.detached = true;
    } catch (error) {
      Tape.host.warn(`${file} will not be recorded: ${(error as Error)?.message}`);
    }
  },

  enter(
    token: ModuleToken,
    index: number,
    closure: Token,
    self: unknown,
    args: unknown[],
    newTarget?: unknown,
  ): Hooks | 0 | undefined {
    const module = moduleOf(token);
    if (probe.asking) {
      probe.answer = identityAt(module, index, closure);
      return 0;
    }
    if (!module.isLoaded) {
      // An import cycle has called into the file before it has run.
      const { hash, file } = module.manifest.source;
      runtime.load(token, hash.slice(0, 12), file, Number(!module.manifest.guest));
    }
    let targets = module.targets?.[index];
    const { now } = cursor;
    if (now?.only && !targets && !cursor.call && !cursor.expected && !wrapped.identity) {
      // Once a recording is cut, what its code calls runs at full speed.
      if (!now.only.log && (!closure.frame || closure.frame.only === now.only)) return undefined;
      const frame = enterDirectly(now, module, index, closure);
      if (frame && newTarget !== undefined) frame.made = self;
      if (frame) return frame;
    }
    const request = requests.open > 0 && !now ? requestFor(module, index, args) : undefined;
    if (!targets && !request?.length && !cursor.now && !cursor.call && !cursor.expected && !wrapped.identity) {
      if (closure.frame && !closure.frame.watchers.some(({ tape }) => tape.open)) closure.frame = undefined;
      if (!closure.frame && !awaited.has(closure) && !awaited.has(self)) return undefined;
    }
    const entrance = { module, index, closure, unit: module.manifest.units[index], self, args, newTarget, request };
    if (wrapped.identity && isSameFunction(wrapped.identity, entrance)) {
      targets =
        targets && !entrance.module.manifest.guest ? [...new Set([...targets, ...wrapped.targets])] : wrapped.targets;
      wrapped.identity = undefined;
    }
    return entrance.unit.early ? enterEarly(entrance) : enter(entrance, targets);
  },

  /** A base class that a rule names is about to run its field initializers. */
  begin(token: ModuleToken, index: number, closure: Token, object: object): void {
    const module = moduleOf(token);
    const outer = cursor.now?.watchers.filter(({ tape }) => tape.open) ?? [];
    const begun = beginRecordings(identityAt(module, index, closure), module.targets?.[index] ?? [], outer);
    if (begun.length === 0) return;
    for (const { tape } of begun) tape.attempt((log) => track(log, Object.getPrototypeOf(object)));
    const frame = newFrame([...outer, ...begun], module, undefined);
    frame.enter();
    early.set(frame, begun);
    soon(() => {
      // An initializer threw, and the constructor was never entered.
      if (!early.has(frame)) return;
      moveCursor(undefined, undefined);
      for (const { tape } of begun) tape.interrupt(false, 'a field initializer threw');
    });
  },

  /** A derived class is about to run its field initializers: its parent has made the object. */
  born(object: object): void {
    const frame = cursor.call?.outerNow;
    const call = frame?.stack.at(-1);
    if (frame && call instanceof Call && call.outside === cursor.call) born(frame, call, object);
  },

  defined(type: object, token: ModuleToken, index: number, closure: Token, readers: Identity['readers']): void {
    modules.defineClass(type, moduleOf(token), index, closure, readers);
  },

  asserting,
  passed,

  threw(error: unknown, frame?: Hooks): unknown {
    if (frame) {
      frame.threw = true;
      frame.value = error;
    }
    return passed(error, frame);
  },

  caught(error: unknown, frame?: Hooks): void {
    passed(error, frame);
    try {
      frame?.step();
      for (const { tape, record } of frame?.watchers ?? []) tape.caught(error, record);
    } catch {
      // The app's own catch clause must run, however little of the stack is left.
    }
  },
});
