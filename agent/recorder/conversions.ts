// The operators that may run code: conversion to a primitive, `==` and `instanceof`.
import { builtins, isObject } from '../../recording/builtins.js';
import { invoke } from './calls.js';
import type { Frame } from './frame.js';
import { find, isForeignProxy, prototypeOf, read, readFound, siteOf } from './properties.js';
import { Trapped } from './state/lookup.js';
import { isOutsideFunction, makeReadable } from './state/readable.js';

/** The language's own steps, with each read and call observed. An object as the answer makes the engine throw. */
function toPrimitive(frame: Frame, object: object, hint: string): unknown {
  const exotic = read(frame, object, Symbol.toPrimitive);
  if (exotic !== undefined && exotic !== null) {
    return typeof exotic === 'function' ? invoke(frame, exotic, object, [hint], siteOf(Symbol.toPrimitive)) : object;
  }
  for (const key of hint === 'string' ? ['toString', 'valueOf'] : ['valueOf', 'toString']) {
    const method = read(frame, object, key);
    const value = typeof method === 'function' ? invoke(frame, method, object, [], siteOf(key)) : object;
    if (!isObject(value)) return value;
  }
  return object;
}

/** What the engine should convert in place of an object. */
export function convertible(frame: Frame, object: object): object {
  if (!frame.some((log) => !makeReadable(log, object, 'convert'))) return object;
  return { [Symbol.toPrimitive]: (hint: string) => toPrimitive(frame, object, hint) };
}

/** Converts an object that is used as a key, once. */
export function toKey(frame: Frame, object: object): PropertyKey {
  return Reflect.ownKeys({ [convertible(frame, object) as never]: 0 })[0];
}

function inheritsFrom(frame: Frame, value: unknown, prototype: unknown): boolean {
  for (let link = value; isObject(link); ) {
    link = prototypeOf(frame, link);
    if (link === prototype) return true;
  }
  return false;
}

/** What should stand on the right of `instanceof`. */
export function classFor(frame: Frame, value: unknown, type: unknown): unknown {
  if (!isObject(type)) return type;
  const found = find(frame, type, Symbol.hasInstance);
  const hook: unknown = found instanceof Trapped ? undefined : found?.value;
  if (found === undefined || (!(found instanceof Trapped) && !found.get && !builtins.has(hook))) {
    if (!frame.some((log) => isOutsideFunction(log, hook))) return type;
  } else if (builtins.has(hook)) {
    // A bound function has no prototype, and asks the function that it was bound from.
    if (
      typeof type === 'function' &&
      !find(frame, type, 'prototype') &&
      frame.some((log) => isOutsideFunction(log, type))
    ) {
      return answering(() => invoke(frame, hook, type, [value], siteOf(Symbol.hasInstance)));
    }
    const end = isObject(value) ? find(frame, value, Symbol.hasInstance, false) : undefined;
    if (!(end instanceof Trapped && isForeignProxy(frame, end.proxy))) return type;
  }
  return answering(() => {
    const test = readFound(frame, type, Symbol.hasInstance, found);
    if (typeof test === 'function' && !builtins.has(test))
      return invoke(frame, test, type, [value], siteOf(Symbol.hasInstance));
    return isObject(value) && inheritsFrom(frame, value, read(frame, type, 'prototype'));
  });
}

const answering = (test: () => unknown): object => ({ [Symbol.hasInstance]: test });
