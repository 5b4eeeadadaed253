import { type InspectOptions, inspect, types } from 'node:util';
import { builtins, isObject } from '../../../recording/builtins.js';
import type { Operation } from '../../../recording/events.js';
import type { Thing } from '../../../recording/things.js';
import { isRef } from '../../../recording/values.js';
import { step } from '../../likeness.js';
import type { Question } from '../calls.js';
import type { Session } from '../session.js';

interface Known {
  target: object;
  /** Keys that it is known not to have. */
  absent: Set<PropertyKey>;
  /** Where else an unrecorded property may be found. */
  fallback?(key: PropertyKey): { value: unknown } | undefined;
}

/** What the engine looks for on any object. The recorder would have seen it, had it led anywhere. */
const ASSUMED_ABSENT = new Set<unknown>([
  'then',
  ...(['isConcatSpreadable', 'species', 'match', 'matchAll', 'replace', 'search', 'split'] as const).map(
    (name) => Symbol[name],
  ),
]);

/** Proxies for things of which the recording holds only what was read. They never pass anything on. */
export class StandIns {
  private readonly partials = new WeakMap<object, Known>();

  private readonly idsOfTargets = new WeakMap<object, number>();

  constructor(private readonly session: Session) {}

  targetOf(object: object): object | undefined {
    return this.partials.get(object)?.target;
  }

  /** The engine reads what is unknown as undefined. A person who looks is told that it was not recorded. */
  private get isQuiet(): boolean {
    return this.session.busy && !this.session.looking;
  }

  /** At each pause, and before a look can begin, V8 reads `splice` of some objects to tell if they are like arrays. */
  private isReadByInspector(key: PropertyKey): boolean {
    const { session } = this;
    return key === 'splice' && session.request.debug !== undefined && !session.here()?.text.includes(key);
  }

  markKnown(object: object, key: PropertyKey): void {
    this.partials.get(object)?.absent.add(key);
  }

  setFallback(object: unknown, fallback: Known['fallback']): void {
    const partial = isObject(object) ? this.partials.get(object) : undefined;
    if (partial) partial.fallback = fallback;
  }

  /** Can be called and constructed, and has no property that a Proxy would have to agree with. */
  functionShell(): () => void {
    // biome-ignore lint/complexity/useArrowFunction: an arrow cannot be constructed
    const shell = function () {}.bind(undefined);
    for (const key of ['name', 'length']) Reflect.deleteProperty(shell, key);
    return shell;
  }

  /**
   * The engine awaits a thenable by calling its `then`, which the recording knows as one `await`. Gives a `then`
   * that tells that from a call which the code makes itself, and passes the latter on to `called`.
   */
  private awaiting(
    thenable: unknown,
    called?: (handlers: unknown[]) => unknown,
  ): ((...handlers: unknown[]) => unknown) | undefined {
    const { session } = this;
    const { calls, world, timeline, recording } = session;
    const target = world.idOf(thenable);
    if (!calls.recorded(target).some(({ op, self }) => op === 'await' && isRef(self))) return undefined;
    return (...handlers) => {
      const [onValue, onError] = handlers as ((value: unknown) => void)[];
      const isEngine =
        typeof onValue === 'function' &&
        session.quietly(() => onValue.name === '' && /native code/.test(String(onValue)));
      if (called && !isEngine) return called(handlers);
      const question: Question = {
        op: 'await',
        target,
        self: undefined,
        args: [],
        name: `await ${world.nameOf(target ?? 0)}`,
      };
      const index = calls.find(question);
      if (index === undefined && called) return called(handlers);
      const event = recording.body.events[index ?? calls.refuse(question)];
      const promise = event.type === 'call' && isRef(event.self) ? event.self[1] : 0;
      if (isEngine) return timeline.deliveries.settleThrough(promise, [onValue, onError]);
      return timeline.deliveries.promiseFor(promise).then(onValue, onError);
    };
  }

  /** Whether a function is an object's `then`, or the getter for that. */
  private roleInThen(object: object, fn: unknown): 'value' | 'get' | undefined {
    for (let link: object | null = object; link; link = Object.getPrototypeOf(link)) {
      link = this.targetOf(link) ?? link;
      if (types.isProxy(link)) return undefined;
      const descriptor = Reflect.getOwnPropertyDescriptor(link, 'then');
      if (descriptor) return descriptor.value === fn ? 'value' : descriptor.get === fn ? 'get' : undefined;
    }
    return undefined;
  }

  /** An outside class is not recorded, so `inspect` must be told an instance's name. */
  private shown(instance: object): unknown {
    const { world } = this.session;
    const target = this.targetOf(instance) ?? instance;
    const id = world.idOf(instance) ?? world.idOf(world.pictured(instance)) ?? this.idsOfTargets.get(target);
    const { type, handle, text, whole } = id === undefined ? ({} as Partial<Thing>) : world.thing(id);
    if (!handle || !type) return undefined;
    return (depth: number, options: InspectOptions): string => {
      if (text !== undefined) return `${type} ${inspect(text)}`;
      const known = Object.defineProperties({}, Object.getOwnPropertyDescriptors(target));
      return whole && depth >= 0
        ? `${type} ${inspect(known, { ...options, depth: Math.min(depth, 1) })}`
        : `${type} {…}`;
    };
  }

  /** The traps by which an outside function is called. */
  calling(id: number): ProxyHandler<object> {
    const { calls, world, functions, variables } = this.session;
    const name = world.nameOf(id);
    return {
      apply: (_, receiver, args) => {
        // An outside class's own way to show itself is not recorded.
        if (this.session.busy && world.thing(id).type?.includes('inspect.custom')) return receiver;
        const question: Question = { op: 'call', target: id, self: variables.receiver(receiver), args, name };
        const role =
          isObject(receiver) && args.length <= 2 ? this.roleInThen(receiver, world.objects.get(id)) : undefined;
        if (role === 'get' && calls.recorded(id).length === 0) return this.awaiting(receiver);
        const isThen = role === 'value' && !this.session.looking;
        const called = calls.recorded(id).length > 0 ? (): unknown => calls.ask(question) : undefined;
        const then = isThen ? this.awaiting(receiver, called) : undefined;
        return then ? then(...args) : calls.ask(question);
      },
      construct: (_, args, newTarget) =>
        functions.classes.blankBase() ?? (calls.ask({ op: 'new', target: id, self: newTarget, args, name }) as object),
    };
  }

  partial(id: number | undefined, target: object, calling?: ProxyHandler<object>): object {
    const { session } = this;
    const { world } = session;
    const partial: Known = { target, absent: new Set() };
    const thing = id === undefined ? undefined : world.thing(id);
    const name = id === undefined ? 'a function' : world.nameOf(id);
    const isAbsent = (key: PropertyKey): boolean =>
      partial.absent.has(key) || (typeof key === 'string' && thing?.keys?.includes(key) === false);
    const isKnown = (key: PropertyKey): boolean =>
      this.isQuiet || thing?.whole || Object.hasOwn(target, key) || isAbsent(key);
    const check = (key: PropertyKey): void => {
      if (isKnown(key) || partial.fallback?.(key)) return;
      session.stop('unrecorded', `It asked whether there is a ${step(name, key)}, which the recording does not say.`);
    };
    const proxy: object = new Proxy(target, {
      ...(calling ?? (typeof target === 'function' && id !== undefined ? this.calling(id) : {})),
      get: (_, key, receiver) => {
        const then: unknown =
          key === 'then' && !session.busy && this.roleInThen(proxy, Promise.prototype.then) === 'value'
            ? session.quietly(() => Reflect.get(target, key, receiver))
            : undefined;
        // A subclass of Promise inherits a `then` that takes no stand-in.
        if (builtins.has(then))
          return (
            this.awaiting(receiver, (handlers) => Reflect.apply(then as () => unknown, receiver, handlers)) ?? then
          );
        if (key === inspect.custom && session.busy && !(key in target)) return this.shown(receiver);
        const isLinked = key === 'prototype' && !Object.hasOwn(target, key);
        if (isKnown(key) && !isLinked) return Reflect.get(target, key, receiver);
        const found = partial.fallback?.(key);
        if (found) return found.value;
        if (isKnown(key)) return Reflect.get(target, key, receiver);
        if (typeof target === 'function' && key === 'name') return thing?.type ?? '';
        const inherited =
          typeof target === 'function'
            ? key !== 'prototype' && key in Function.prototype
            : key === 'constructor' && Array.isArray(receiver);
        if (inherited || ASSUMED_ABSENT.has(key) || this.isReadByInspector(key))
          return Reflect.get(target, key, receiver);
        return session.phantoms.member(receiver, key, name);
      },
      set: (_, key, value, receiver) => {
        if (receiver === proxy) partial.absent.add(key);
        if (thing?.lock && receiver === proxy && !Object.hasOwn(target, key))
          return Reflect.set(Object.preventExtensions({}), key, value);
        return Reflect.set(target, key, value, receiver);
      },
      deleteProperty: (_, key) => {
        partial.absent.add(key);
        return Reflect.deleteProperty(target, key);
      },
      has: (_, key) => {
        check(key);
        return Reflect.has(target, key) || Boolean(partial.fallback?.(key));
      },
      getOwnPropertyDescriptor: (_, key) => {
        if (typeof target !== 'function' || (key !== 'length' && key !== 'name')) check(key);
        return Reflect.getOwnPropertyDescriptor(target, key);
      },
      ownKeys: () => {
        if (this.isQuiet || thing?.whole) return Reflect.ownKeys(target);
        return session.stop(
          'unrecorded',
          `It listed the keys of ${name}, of which the recording holds only those that were read.`,
        );
      },
    });
    this.partials.set(proxy, partial);
    if (id !== undefined) this.idsOfTargets.set(target, id);
    return proxy;
  }

  /** Stands for a Proxy: all that is done to it is an outside call. */
  opaque(id: number): object {
    const { session } = this;
    const { calls, world, phantoms } = session;
    const { type } = world.thing(id);
    const name = world.nameOf(id);
    const question = (op: Operation, args: unknown[], self?: unknown): Question => ({
      op,
      target: id,
      self,
      args,
      name: args.length > 0 ? step(name, args[0]) : name,
      anySelf: true,
    });
    const ask = <T>(op: Operation, args: unknown[], quiet: T): T =>
      this.isQuiet ? quiet : (calls.ask(question(op, args)) as T);
    const target = type === 'Function' ? this.functionShell() : type === 'Array' ? [] : {};
    Reflect.defineProperty(target, inspect.custom, { value: () => `[${name}]`, configurable: true });
    const proxy: object = new Proxy(target, {
      ...(type === 'Function' ? this.calling(id) : {}),
      get: (_, key, receiver) => {
        if (this.isQuiet || this.isReadByInspector(key)) return Reflect.get(target, key);
        if (session.looking) return ask('get', [key], undefined);
        const index = calls.find(question('get', [key]));
        if (index !== undefined) return calls.answer(index);
        const repeated = calls.reread(question('get', [key]));
        if (key === 'then') return this.awaiting(receiver) ?? repeated?.value;
        return repeated || ASSUMED_ABSENT.has(key) ? repeated?.value : phantoms.make(step(name, key), true);
      },
      set: (_, key, value) => ask('set', [key, value], true),
      has: (_, key) => ask('has', [key], false),
      deleteProperty: (_, key) => ask('delete', [key], true),
      ownKeys: () => ask('keys', [], Reflect.ownKeys(target)),
      getPrototypeOf: () => ask('prototype', [], Reflect.getPrototypeOf(target)),
      getOwnPropertyDescriptor: (_, key) => {
        const descriptor = ask<PropertyDescriptor | undefined>('describe', [key], undefined);
        const fixed = key === 'length' && Array.isArray(target);
        return fixed
          ? Reflect.getOwnPropertyDescriptor(target, key)
          : descriptor && { ...descriptor, configurable: true };
      },
    });
    return proxy;
  }
}
