import type { Shape, Site, UnitEntry } from '../../instrument/rewrite/manifest.js';
import { builtinsByName, isObject } from '../../recording/builtins.js';
import { begin, Call, end, invoke } from './calls.js';
import { classFor, convertible, toKey } from './conversions.js';
import { Frame, type Watcher, type Write } from './frame.js';
import { retireShape } from './frame-shape.js';
import { delegate, logYield } from './generators.js';
import { bindTo } from './idle.js';
import { iterate, iterateAsync, unpack } from './iteration.js';
import { leaveFrame } from './leaving.js';
import { onQuiet } from './liveness.js';
import { identify, type ModuleToken, moduleOf, type OwnModule, type Token } from './modules.js';
import * as properties from './properties.js';
import { argumentFor } from './relays.js';
import { arePlainReads, isPlainRead, isPlainWrite, knownMethod, noteMethod } from './shortcuts.js';
import { descriptorOf, isNativePromise } from './state/contents.js';
import { Trapped } from './state/lookup.js';
import { isOutsideFunction } from './state/readable.js';
import { appended } from './state/slots.js';
import { awaitable } from './thenables.js';
import * as variables from './variables.js';

/** An index into the module's sites. Code that borrows another function's frame names its module too. */
type SiteRef = number | [ModuleToken, number];

/**
 * What rewritten code calls while it is recorded. Each hook gives the engine what it should go on with:
 * nearly always the very value that it was given. idle.ts has the same hooks, doing nothing.
 */
export class Hooks extends Frame {
  /** The second half of a hook's answer, which the code reads at once. */
  key: unknown = undefined;
  value: unknown = undefined;
  threw = false;
  /** For a constructor: the object being made. */
  made: unknown = undefined;
  reaction = false;

  narrowedTo(watchers: Watcher[]): Frame {
    return newFrame(watchers, this.module, undefined);
  }

  private siteAt(site: SiteRef): Site {
    return typeof site === 'number' ? this.module.manifest.sites[site] : moduleOf(site[0]).manifest.sites[site[1]];
  }

  read<T>(value: T, key: string, token?: Token): T {
    variables.seeVariable(this, token, key, value);
    return value;
  }

  global(name: string): void {
    variables.seeGlobal(this, name);
  }

  assigned<T>(result: T, value: unknown, key: string, token?: Token): T {
    variables.wroteVariable(this, token, key, value);
    return result;
  }

  get(object: unknown, key: unknown): unknown {
    if (typeof key !== 'object' && typeof key !== 'function' && (!isObject(object) || isPlainRead(this, object, key))) {
      this.key = key;
      return object;
    }
    const name = isObject(key) && object !== undefined && object !== null ? toKey(this, key) : key;
    const base = isObject(object) ? properties.baseFor(this, object, properties.keyOf(name)) : object;
    this.key = name;
    return base;
  }

  put(object: unknown, key: unknown, reads = false): unknown {
    const write: Write = { object: undefined, key: '' };
    let base = object;
    if (isObject(object) && !isPlainWrite(this, object, key)) {
      if (!isObject(key)) write.key = properties.keyOf(key);
      if (isObject(key) || properties.isExotic(this, object, write.key, reads, true))
        base = properties.view(this, object);
      else {
        write.object = object;
        properties.beforeWrite(this, object, write.key);
      }
    }
    this.push(write);
    this.key = isObject(key) ? convertible(this, key) : key;
    return base;
  }

  /** With `converts`, the old value is about to be converted, as by `+=`. */
  update(object: unknown, key: unknown, converts?: 1): unknown {
    const base = this.put(object, key, true);
    if (!converts || !isObject(object) || isObject(key)) return base;
    const found = base === object ? descriptorOf(object, properties.keyOf(key)) : undefined;
    if (base === object && !isObject(found?.value)) return base;
    (this.stack[this.stack.length - 1] as Write).object = undefined;
    return properties.view(this, object, (value) => this.convert(value));
  }

  wrote<T>(result: T): T {
    const { object, key, isPrivate } = this.stack.pop() as Write;
    if (object && isPrivate) variables.wrotePrivate(this, object, key as string);
    else if (object) properties.afterWrite(this, object, key);
    return result;
  }

  target(object: unknown): unknown {
    return isObject(object) && properties.mayBeShared(this, object) ? properties.view(this, object) : object;
  }

  getPrivate(object: unknown, key: string): unknown {
    if (isObject(object)) variables.seePrivate(this, object, key);
    return object;
  }

  putPrivate(object: unknown, key: string): unknown {
    this.push({ object: isObject(object) ? object : undefined, key, isPrivate: true });
    return this.getPrivate(object, key);
  }

  inherited<T>(value: T, self: unknown, key: string): T {
    if (isObject(self)) variables.seeInherited(this, self, key);
    return value;
  }

  private start(call: Call, noArguments: unknown): void {
    this.push(call);
    if (noArguments) begin(this, call);
  }

  callee<T>(fn: T, site: SiteRef, noArguments?: 1): T {
    this.start(new Call(fn, undefined, this.siteAt(site)), noArguments);
    return fn;
  }

  bound(fn: unknown, self: unknown, site: SiteRef, noArguments?: 1): unknown {
    this.start(new Call(fn, self, this.siteAt(site)), noArguments);
    return bindTo(fn, self);
  }

  method(object: unknown, key: unknown, site: SiteRef, noArguments?: 1): unknown {
    if (object === undefined || object === null) {
      this.key = key;
      return object;
    }
    const known = typeof key === 'string' ? knownMethod(this, object, key) : undefined;
    if (known) {
      this.start(new Call(known, object, this.siteAt(site)), noArguments);
      this.key = key;
      return object;
    }
    const name = isObject(key) ? toKey(this, key) : properties.keyOf(key);
    const found = properties.find(this, isObject(object) ? object : Object.getPrototypeOf(object), name);
    const computed = found instanceof Trapped || found?.get !== undefined;
    const fn = computed ? properties.readFound(this, object, name, found) : found?.value;
    if (!computed) noteMethod(this, object, name, fn);
    this.start(new Call(fn, object, this.siteAt(site)), noArguments);
    this.key = name;
    return computed ? { [name]: bindTo(fn, object) } : object;
  }

  methodPrivate(object: unknown, key: string, site: SiteRef, noArguments?: 1): unknown {
    const fn = isObject(object) ? variables.seePrivate(this, object, key) : undefined;
    this.start(new Call(fn, object, this.siteAt(site)), noArguments);
    return object;
  }

  create<T>(type: T, site: SiteRef, noArguments?: 1): T {
    const call = new Call(type, undefined, this.siteAt(site));
    call.newTarget = type;
    this.start(call, noArguments);
    return type;
  }

  /** `super(…)` calls the parent of the class whose constructor this is. */
  parent(newTarget: object, site: SiteRef, noArguments?: 1): void {
    let type: object | null = newTarget;
    const isOwner = (each: object): boolean =>
      identify(each)?.module === this.module && identify(each)?.index === this.unit?.owner;
    while (type && !isOwner(type)) type = Object.getPrototypeOf(type);
    const call = new Call(type && Object.getPrototypeOf(type), undefined, ['super', this.siteAt(site)[1]]);
    call.newTarget = newTarget;
    call.isSuper = true;
    this.start(call, noArguments);
  }

  importing(site: SiteRef): void {
    this.push(new Call(builtinsByName.get('import')?.value, undefined, this.siteAt(site)));
  }

  arg(value: unknown): unknown {
    const call = this.stack[this.stack.length - 1] as Call;
    call.args = appended(call.args, value);
    return isObject(value) ? argumentFor(this, call, value) : value;
  }

  last(value: unknown): unknown {
    const given = this.arg(value);
    begin(this, this.stack[this.stack.length - 1] as Call);
    return given;
  }

  args(source: unknown, isLast: 0 | 1): unknown {
    const iterable = iterate(this, source);
    const found = isObject(iterable) ? properties.find(this, iterable, Symbol.iterator) : undefined;
    const method: unknown = found instanceof Trapped ? undefined : found?.value;
    // What cannot be iterated is left for the engine to refuse.
    if (typeof source !== 'string' && typeof method !== 'function') return iterable;
    const given = [...(iterable as unknown[])].map((value) => this.arg(value));
    if (isLast) begin(this, this.stack[this.stack.length - 1] as Call);
    return given;
  }

  result<T>(value: T): T {
    const call = this.stack.pop() as Call;
    if (call.isSuper) this.made = value;
    end(call, value, false);
    return value;
  }

  tag(fn: unknown, site: SiteRef, self?: unknown): unknown {
    const outside = typeof fn === 'function' && this.some((log) => isOutsideFunction(log, fn) || fn === String.raw);
    if (outside) return (...args: unknown[]) => invoke(this, fn, self, args, this.siteAt(site));
    return self === undefined ? fn : bindTo(fn, self);
  }

  tagMethod(object: unknown, key: unknown, site: SiteRef): unknown {
    if (!isObject(object)) return this.get(object, key);
    const name = isObject(key) ? toKey(this, key) : properties.keyOf(key);
    const base = { [name]: this.tag(properties.read(this, object, name), site, object) };
    this.key = name;
    return base;
  }

  convert(value: unknown): unknown {
    return isObject(value) ? convertible(this, value) : value;
  }

  equals(left: unknown, right: unknown): unknown {
    const converts = isObject(left) !== isObject(right) && (left ?? null) !== null && (right ?? null) !== null;
    const first = converts ? this.convert(left) : left;
    this.key = converts ? this.convert(right) : right;
    return first;
  }

  has(key: unknown, object: unknown): unknown {
    const name = isObject(key) && isObject(object) ? toKey(this, key) : key;
    const found = isObject(object) ? properties.find(this, object, properties.keyOf(name), false) : undefined;
    this.key = found instanceof Trapped && found.outside ? properties.view(this, object as object) : object;
    return name;
  }

  is<T>(value: T, type: unknown): T {
    this.key = classFor(this, value, type);
    return value;
  }

  extending<T>(parent: T): T {
    if (isObject(parent)) properties.find(this, parent, 'prototype');
    return parent;
  }

  spread(value: unknown): unknown {
    return properties.spreadable(this, value);
  }

  keys(value: unknown): unknown {
    return properties.enumerable(this, value);
  }

  unpack(value: unknown, shape: Shape): unknown {
    if (isObject(value) && Array.isArray(shape) && arePlainReads(this, value, shape)) return value;
    return unpack(this, value, shape);
  }

  iterate(source: unknown, shape?: Shape): unknown {
    return iterate(this, source, shape && ((value) => unpack(this, value, shape)));
  }

  iterateAsync(source: unknown): unknown {
    return iterateAsync(this, source);
  }

  /** Replay counts the same steps: see replay/engine/source/prepare.ts. */
  step(): void {
    for (const { tape } of this.watchers) if (tape.log) tape.log.steps++;
  }

  turn(): void {
    this.wake();
    this.step();
  }

  away(value: unknown): unknown {
    const awaited = awaitable(this, value);
    this.suspend();
    return awaited;
  }

  back<T>(value: T): T {
    this.turn();
    return value;
  }

  yields(value?: unknown): unknown {
    const yielded = this.unit?.async ? awaitable(this, value) : value;
    if (!this.unit?.async || !isNativePromise(yielded)) logYield(this, yielded);
    this.suspend(true);
    return yielded;
  }

  resumed<T>(value: T): T {
    this.wake('next', value);
    this.step();
    return value;
  }

  delegate(source: unknown): unknown {
    return delegate(this, source);
  }

  delegated<T>(value: T): T {
    this.atYield = false;
    this.wake();
    return value;
  }

  returns(value?: unknown): unknown {
    this.value = value;
    // An async generator waits for what it returns.
    // biome-ignore lint/complexity/noArguments: a bare `return` does not wait, where `return undefined` does
    return this.unit?.async && this.unit.generator && arguments.length > 0 ? this.away(value) : value;
  }

  leave(): void {
    leaveFrame(this);
  }
}

let Current = class extends Hooks {};

onQuiet(() => {
  retireShape(Current);
  Current = class extends Hooks {};
});

export function newFrame(watchers: Watcher[], module: OwnModule, unit: UnitEntry | undefined): Hooks {
  return new Current(watchers, module, unit);
}
