// An own function is entered: decides which recordings observe it, and as what.
import type { UnitEntry } from '../../instrument/rewrite/manifest.js';
import type { Target } from '../target.js';
import { Call } from './calls.js';
import { cursor, expectNext } from './cursor.js';
import type { Frame, Watcher } from './frame.js';
import { logDrive } from './generators.js';
import { awaited, isInside } from './handing.js';
import { type Hooks, newFrame } from './hooks.js';
import type { Identity, OwnModule, Token } from './modules.js';
import { covers } from './nesting.js';
import { stepOf } from './promises.js';
import type { Request } from './requests/owner.js';
import { admit, track } from './state/admit.js';
import { Cut, type Handed, type Log, weightOf } from './state/log.js';
import { resume } from './state/picture.js';
import { Tape } from './tape.js';

export interface Entrance extends Identity {
  self: unknown;
  args: ArrayLike<unknown>;
  newTarget: unknown;
  /** The request that the outside calls it for. */
  request: Request | undefined;
}

/** The call tree keeps this many nodes. */
const MOST_FRAMES = 2000;
const STEPS_PER_CHECK = 8192;
/** Where more recordings than this hold one function, none of them can claim a call of it. */
const MOST_HOLDERS = 16;

export const isSameFunction = (a: Identity, b: Identity): boolean =>
  a.index === b.index && a.closure === b.closure && a.module === b.module;

function watcherFor(
  tape: Tape,
  module: OwnModule,
  index: number,
  closure: Token,
  depth: number,
  parent: number,
): Watcher {
  const { log } = tape;
  // Only a function from before the recording can also be impersonated.
  const times = isInside(closure, tape) ? 0 : 1;
  let record = -1;
  if (log) {
    const unit = module.manifest.units[index];
    const ran = log.ran.get(unit);
    if (ran) ran.times += times;
    else log.ran.set(unit, { module, index, closure, times });
    if (log.frames.length < MOST_FRAMES)
      record = log.frames.push({ module, index, parent, event: log.events.length }) - 1;
  }
  return plainWatcher({ tape, depth, record });
}

function plainWatcher({ tape, depth, record }: Watcher): Watcher {
  return { tape, depth, record, root: undefined, handler: undefined, callback: undefined, generator: undefined };
}

/** `map` and its kin call one function again and again, and each run can have the frame that the last has left. */
function callbackFrame(maker: Frame, module: OwnModule, unit: UnitEntry): Hooks {
  const last = maker.lastCallback as Hooks | undefined;
  if (last?.unit === unit && !last.awake && !last.threw && !unit.async && !unit.generator) return last;
  const frame = newFrame(last?.watchers ?? [plainWatcher(maker.watchers[0])], module, unit);
  maker.lastCallback = frame;
  return frame;
}

/** The common case: inside code calls own code, and one recording watches. */
export function enterDirectly(now: Frame, module: OwnModule, index: number, closure: Token): Hooks | undefined {
  const [caller] = now.watchers;
  const { tape } = caller;
  const made = closure.frame;
  const top = now.stack.length > 0 ? now.stack[now.stack.length - 1] : undefined;
  if (!tape.log || (made && made.only !== tape) || (top instanceof Call && top.deferreds)) return undefined;
  const unit = module.manifest.units[index];
  const depth = made ? made.watchers[0].depth : caller.depth + 1;
  // A callback that has no name would only crowd the call tree, and counts as part of the function that made it.
  const frame =
    made && unit.names.length === 0
      ? callbackFrame(made, module, unit)
      : newFrame([watcherFor(tape, module, index, closure, depth, caller.record)], module, unit);
  frame.within = now.within;
  frame.enter();
  // No timer runs during a long computation.
  if (++tape.log.steps % STEPS_PER_CHECK === 0) tape.checkDuration();
  return frame;
}

/** Whether what the outside holds could be the function that it has just called. */
function fits({ identity, bound, generator }: Handed, entrance: Entrance): boolean {
  if (!isSameFunction(identity, entrance) || generator?.started) return false;
  if (bound && entrance.self !== undefined && bound.self !== undefined && bound.self !== entrance.self) return false;
  const given = bound?.args ?? generator?.args ?? [];
  return given.every((arg, i) => i >= entrance.args.length || arg === undefined || Object.is(arg, entrance.args[i]));
}

function logCallback(log: Log, entrance: Entrance, handed: Handed | undefined, watcher: Watcher): void {
  const { unit, newTarget } = entrance;
  if (handed?.generator) {
    handed.generator.started = true;
    watcher.generator = log.entries.get(handed.object);
  } else {
    const target = handed?.object ?? log.tape.placeholderFor(entrance);
    const self = handed?.bound || newTarget ? undefined : entrance.self;
    const args = Array.prototype.slice.call(entrance.args, handed?.bound?.args.length ?? 0);
    watcher.generator = unit.generator ? log.add({}, 'object', true) : undefined;
    const place = { within: log.calls.at(-1), step: stepOf(log), at: log.tape.elapsed() };
    const after = handed && handed.after >= 0 ? handed.after : undefined;
    const how = newTarget ? 'new' : 'call';
    watcher.callback = log.pushBoundary({
      type: 'callback',
      how,
      target,
      self,
      args,
      after,
      made: watcher.generator?.id,
      handler: watcher.handler,
      ...place,
    });
    if (watcher.handler) log.tape.serving?.handlerBegins(args);
    admit(log, self, log.budget.variable, undefined, 'this');
    args.forEach((arg, i) => {
      admit(log, arg, log.budget.result, undefined, unit.params?.[i]);
    });
  }
  if (watcher.generator) logDrive(log, watcher, 'next', undefined);
  resume(log);
}

/** The outside calls own code. Gives a watcher where that is part of this recording. */
function calledBack(
  tape: Tape,
  entrance: Entrance,
  caller: Watcher | undefined,
  isForRequest: boolean,
): Watcher | undefined {
  const { log } = tape;
  if (!log) return undefined;
  const { closure, unit, self, module } = entrance;
  const maker = closure.frame?.watcherOf(tape);
  const handed = log.handed?.get(closure)?.findLast((each) => fits(each, entrance));
  if (handed?.object === tape.callback && handed && tape.useCallback(Array.from(entrance.args))) {
    tape.rest();
    return undefined;
  }
  if (maker && !handed)
    throw new Cut(`outside code called ${unit.names[0] ?? 'a closure'}, and how it came by that was not seen`);
  const isMethod = awaited.get(self)?.has(tape) === true;
  // The outside may also have come by a handler within an object, as a framework's context holds the controller.
  const isHandler =
    isForRequest &&
    !maker &&
    !(handed && (handed.after < 0 || log.events[handed.after]?.args?.includes(handed.object)));
  const depth = isHandler ? 1 : (maker?.depth ?? handed?.depth ?? (caller?.depth ?? 1) + 1);
  if (!maker) {
    const another = closure.frame?.watchers.some((other) => other.tape.open);
    const unasked = !handed && !isHandler && (another || unit.generator || (!caller && !isMethod));
    if (unasked || entrance.newTarget || depth > tape.target.depth || !tape.owns(module)) return undefined;
  }
  const watcher = watcherFor(
    tape,
    entrance.module,
    entrance.index,
    entrance.closure,
    depth,
    (maker ?? caller)?.record ?? (tape.serving ? -1 : 0),
  );
  if (isHandler) watcher.handler = true;
  logCallback(log, entrance, handed, watcher);
  return watcher;
}

/** The recordings for which this may be a callback, each with its frame that called the outside, if one did. */
function listeners({ closure, self, request }: Entrance): Map<Tape, Watcher | undefined> | undefined {
  const { call, now } = cursor;
  const makers = closure.frame?.watchers.filter(({ tape }) => tape.log && !now?.watcherOf(tape));
  if (!call && !request?.length && !makers?.length && (now || awaited.size === 0)) return undefined;
  const found = new Map<Tape, Watcher | undefined>();
  for (const { tape } of makers ?? []) found.set(tape, undefined);
  for (const tape of request ?? []) found.set(tape, undefined);
  for (const key of now ? [] : [closure, self]) {
    const tapes = awaited.get(key);
    if (tapes && tapes.size <= MOST_HOLDERS) for (const tape of tapes) found.set(tape, undefined);
  }
  for (const { watcher, deaf } of call?.leavings ?? []) {
    if (!deaf) found.set(watcher.tape, watcher);
    else if (!closure.frame?.watcherOf(watcher.tape)) found.delete(watcher.tape);
  }
  return found;
}

/** The open recordings within which this call is made, though they do not observe it. */
function enclosing(): Tape[] {
  const callers = cursor.call?.leavings.filter(({ detached }) => !detached).map(({ watcher }) => watcher.tape) ?? [];
  return [...callers, ...(cursor.now?.within ?? [])].filter((tape) => tape.open);
}

/** Begins a recording for each target that wants one. */
export function beginRecordings(
  identity: Identity,
  targets: Target[],
  outer: Watcher[],
  args?: ArrayLike<unknown>,
): Watcher[] {
  const mayBeInner = outer.length > 0 || (cursor.call ?? cursor.now) !== undefined;
  const around = mayBeInner ? [...outer.map(({ tape }) => tape), ...enclosing()] : undefined;
  const watchers: Watcher[] = [];
  for (const target of targets) {
    const { additivity } = target;
    const isCovered = around?.some((tape) => (additivity === 'auto' ? covers(tape, identity.unit) : !additivity));
    if (isCovered || !target.admit(args)) continue;
    const watcher = watcherFor(new Tape(target, identity), identity.module, identity.index, identity.closure, 1, -1);
    watcher.root = true;
    watchers.push(watcher);
  }
  return watchers;
}

/** Gives the frame for a function that is being entered, if any recording observes it. */
export function enter(entrance: Entrance, targets: Target[] | undefined, begun?: Watcher[]): Hooks | undefined {
  const { request } = entrance;
  const { now, call, expected } = cursor;
  if (call?.leavings.every(({ muted }) => muted) && !now) return undefined;
  const reaction = expected && isSameFunction(expected.identity, entrance) ? expected : undefined;
  if (expected) expectNext(undefined);

  const watchers: Watcher[] = [];
  for (const caller of (reaction ?? now)?.watchers ?? []) {
    const { tape } = caller;
    if (!tape.open) continue;
    const depth = entrance.closure.frame?.watcherOf(tape)?.depth ?? caller.depth + 1;
    watchers.push(watcherFor(tape, entrance.module, entrance.index, entrance.closure, depth, caller.record));
    if (reaction && tape.log) tape.log.stretch++;
  }
  for (const [tape, caller] of listeners(entrance) ?? []) {
    if (watchers.some((watcher) => watcher.tape === tape)) continue;
    tape.attempt(() => {
      const watcher = calledBack(tape, entrance, caller, request?.includes(tape) === true);
      if (watcher) watchers.push(watcher);
    });
  }
  for (const watcher of begun ?? (targets ? beginRecordings(entrance, targets, watchers, entrance.args) : [])) {
    watchers.push(watcher);
    watcher.tape.attempt((log) => logRoot(log, entrance, watcher));
  }

  const within = watchers.length === 0 && targets && entrance.unit.async ? enclosing() : undefined;
  if (watchers.length === 0 && !within?.length) return undefined;
  const frame = newFrame(watchers, entrance.module, entrance.unit);
  frame.within = within ?? now?.within;
  frame.reaction = reaction !== undefined && !reaction.deferreds;
  if (entrance.newTarget) frame.made = entrance.self;
  const caller = now?.stack[now.stack.length - 1];
  const deferreds = reaction?.deferreds ?? (caller instanceof Call ? caller.deferreds : undefined);
  if (deferreds) frame.takeResolvers(deferreds, entrance.args);
  frame.mayMatter = true;
  frame.enter();
  frame.step();
  return frame;
}

function logRoot(log: Log, entrance: Entrance, watcher: Watcher): void {
  const { tape } = log;
  const { unit, newTarget } = entrance;
  const args: unknown[] = Array.prototype.slice.call(entrance.args);
  const self = newTarget ?? entrance.self;
  tape.call(newTarget ? 'new' : unit.generator ? 'iterate' : 'call', self, args);
  args.forEach((arg, i) => {
    log.spend(weightOf(arg));
    admit(log, arg, log.budget.argument, undefined, unit.params?.[i] || `arguments[${i}]`);
  });
  if (tape.host.recordCallerSnapshot) admit(log, self, log.budget.self, undefined, newTarget ? 'new.target' : 'this');
  else {
    const entry = track(log, self, undefined, 'this');
    if (entry) entry.lazy = true;
  }
  if (newTarget) tape.seePrototype(newTarget as object);
  if (!unit.generator) return;
  watcher.generator = tape.generator = log.add({}, 'object', true);
  logDrive(log, watcher, 'next', undefined);
}
