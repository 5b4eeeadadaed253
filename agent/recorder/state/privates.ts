// Private fields, read through the readers that each rewritten class registers.
import { types } from 'node:util';
import { builtins } from '../../../recording/builtins.js';
import { constructorOf, identify } from '../modules.js';
import { MISSING, Slots } from './slots.js';

export interface PrivateField {
  /** `Class#name`, with a `'` for each earlier one of that name: a mixin may be applied twice. */
  key: string;
  /** Without those. */
  name: string;
  read(object: object): unknown;
}

const known = new WeakMap<object, PrivateField[]>();

export function fieldValue({ read }: Pick<PrivateField, 'read'>, object: object): unknown {
  try {
    return read(object);
  } catch {
    // Its initializer has not run yet.
    return MISSING;
  }
}

function declaredBy(type: object | undefined, statics: boolean): PrivateField[] {
  const identity = type && identify(type);
  const fields = (identity?.readers ?? []).map((read, i) => {
    const name = identity?.unit.privates?.[i] ?? '';
    return { key: name, name, read };
  });
  return fields.filter((field) => (fieldValue(field, type as object) !== MISSING) === statics);
}

/** The private fields and methods that an object has from own classes. */
export function privateFieldsOf(object: object): PrivateField[] {
  const isClass = typeof object === 'function';
  const kin: object | null = isClass ? object : Object.getPrototypeOf(object);
  if (!kin || kin === Object.prototype || kin === Array.prototype) return NONE;
  let fields = known.get(kin);
  if (!fields) {
    const isEnd = builtins.has(kin) || types.isProxy(kin);
    const all = isEnd
      ? []
      : isClass
        ? declaredBy(object, true)
        : [...declaredBy(constructorOf(kin), false), ...privateFieldsOf(kin)];
    fields = all.map((field, i) => {
      const earlier = all.slice(0, i).filter(({ name }) => name === field.name);
      return { ...field, key: field.name + "'".repeat(earlier.length) };
    });
    known.set(kin, fields);
  }
  return fields;
}

const NONE: PrivateField[] = [];

export function privatesOf(object: object): Slots | undefined {
  const fields = privateFieldsOf(object);
  if (fields.length === 0) return undefined;
  const slots = new Slots();
  for (const field of fields) {
    const value = fieldValue(field, object);
    if (value !== MISSING) slots.set(field.key, value, 0);
  }
  return slots;
}
