// Tests a call's arguments against a rule's `when`. It runs no getter, proxy trap or conversion of the app's.
import { types } from 'node:util';
import { positioned } from '../config/argument-path.js';
import { parsePattern } from '../config/syntax.js';
import type { Condition, Literal } from '../config/when.js';

export type ArgumentTest = (args: ArrayLike<unknown>) => boolean;

const { getOwnPropertyDescriptor, getPrototypeOf } = Object;
const { isNativeError, isProxy } = types;

/** What only the app's code could tell. No condition holds for it. */
const HIDDEN = Symbol('hidden');

/** A request keeps its headers behind a getter, which is Node's and safe to run. */
let headersGetter: unknown;

function read(holder: unknown, key: string): unknown {
  if (holder === HIDDEN) return HIDDEN;
  if (typeof holder === 'string') return key === 'length' ? holder.length : undefined;
  if (typeof holder !== 'function' && (typeof holder !== 'object' || holder === null)) return undefined;
  for (let link: object | null = holder; link !== null; link = getPrototypeOf(link)) {
    // The first look at a stack calls Error.prepareStackTrace.
    if (isProxy(link) || (key === 'stack' && isNativeError(link))) return HIDDEN;
    const property = getOwnPropertyDescriptor(link, key);
    if (property?.get) return property.get === headersGetter ? property.get.call(holder) : HIDDEN;
    if (property) return property.value;
  }
  return undefined;
}

function literalTest(literal: Literal): (value: unknown) => boolean {
  const pattern = typeof literal === 'string' && /^\/.+\/[imsu]*$/s.test(literal) ? parsePattern(literal) : undefined;
  if (pattern) return (value) => typeof value === 'string' && pattern.test(value);
  if (literal === null) return (value) => value === null || value === undefined;
  return (value) => value === literal || (typeof value === 'bigint' && String(value) === String(literal));
}

function valueTest(condition: Condition): (value: unknown) => boolean {
  if (condition.test === 'exists') return (value) => (value !== undefined && value !== null) === condition.expected;
  if ('values' in condition) {
    const tests = condition.values.map(literalTest);
    return (value) => tests.some((test) => test(value)) === (condition.test === 'in');
  }
  const { test, bound } = condition;
  return (given) => {
    if (typeof given !== typeof bound && typeof given !== 'bigint') return false;
    const value = given as typeof bound;
    return test === 'gt'
      ? value > bound
      : test === 'gte'
        ? value >= bound
        : test === 'lt'
          ? value < bound
          : value <= bound;
  };
}

function conditionTest(condition: Condition, params: readonly string[] | undefined): ArgumentTest {
  const [position, ...keys] = positioned(condition.path, params);
  const index = Number(position);
  const holds = valueTest(condition);
  if (keys.includes('headers')) {
    const { IncomingMessage } = require('node:http') as typeof import('node:http');
    headersGetter ??= getOwnPropertyDescriptor(IncomingMessage.prototype, 'headers')?.get;
  }
  return (args) => {
    const value = keys.reduce(read, index < args.length ? args[index] : undefined);
    return value !== HIDDEN && holds(value);
  };
}

/** `params` are the names of the function's parameters. */
export function argumentTest(alternatives: Condition[][], params: readonly string[] | undefined): ArgumentTest {
  const tests = alternatives.map((conditions) => conditions.map((condition) => conditionTest(condition, params)));
  return (args) => {
    try {
      return tests.some((all) => all.every((test) => test(args)));
    } catch {
      // A module's namespace throws for an export that has no value yet.
      return false;
    }
  };
}
