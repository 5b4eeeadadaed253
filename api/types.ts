// Values whose state their properties do not show: those of registered types, and instances with private fields.
import { inspect, types } from 'node:util';
import { builtins, isObject } from '../recording/builtins.js';
import type { Thing } from '../recording/things.js';
import { itemsOf } from '../replay/engine/world/contents.js';
import { SeamOptionsError } from './errors.js';

// biome-ignore lint/suspicious/noExplicitAny: a constructor's parameters, and what `encode` gave, are the user's to know
type Any = any;
type Class<T> = abstract new (...args: Any[]) => T;

export interface TypeCodec<T = Any> {
  /** How recordings know the type. By default the name of its class. */
  name?: string;
  /** Tells the type's values, where there is no class. */
  test?(value: object): boolean;
  /** Gives data that JSON can hold. Two values are alike where this is equal. */
  encode(value: T): unknown;
  decode(data: Any): T;
}

const MOST_OBJECTS = 100_000;

const codecs = new Map<string, Required<TypeCodec>>();
/** By name. `null` is for a name that two classes have. */
const prototypes = new Map<string, object | null>();
const registered = new Set<string>();
const hiding = new WeakMap<object, boolean>();

/**
 * With a class alone, `verify` gives recorded instances that class again. With `encode` and `decode`, a value is
 * recorded, copied and compared through these.
 */
export function registerType<T extends object>(type: Class<T> | string, codec?: TypeCodec<T>): void;
export function registerType<T extends object>(codec: TypeCodec<T>): void;
export function registerType(first: Class<object> | string | TypeCodec, second?: TypeCodec): void {
  const type = typeof first === 'function' ? first : undefined;
  const codec = typeof first === 'object' ? first : second;
  const name = codec?.name ?? (typeof first === 'string' ? first : type?.name);
  const test = codec?.test ?? (type && ((value: object) => value instanceof type));
  const isWhole = codec ? [codec.encode, codec.decode].every((each) => typeof each === 'function') : type?.prototype;
  if (!name || typeof test !== 'function' || !isWhole) {
    throw new SeamOptionsError(
      'registerType takes a class, a class and { encode, decode }, or { name, test, encode, decode }.',
    );
  }
  if (codec)
    codecs.set(name, { name, test, encode: (value) => codec.encode(value), decode: (data) => codec.decode(data) });
  else {
    registered.add(name);
    prototypes.set(name, type?.prototype);
  }
}

const classOf = (proto: object): unknown => Reflect.getOwnPropertyDescriptor(proto, 'constructor')?.value;

/** Whether an object with this prototype has private fields. */
export function hidesState(proto: object | null): boolean {
  if (proto === null || builtins.has(proto) || types.isProxy(proto)) return false;
  if (!hiding.has(proto)) {
    const type = classOf(proto);
    const text = typeof type === 'function' ? Function.prototype.toString.call(type) : '';
    hiding.set(
      proto,
      /\.#[\w$]|__(classPrivateField|private)(Get|Set)/.test(text) || hidesState(Object.getPrototypeOf(proto)),
    );
  }
  return hiding.get(proto) as boolean;
}

/** All that such an object shows of itself. */
function shownBy(value: object): Record<string, unknown> {
  const shown: Record<string, unknown> = { ...value };
  for (let proto = Object.getPrototypeOf(value); proto && !builtins.has(proto); proto = Object.getPrototypeOf(proto)) {
    for (const key of Object.getOwnPropertyNames(proto)) {
      const { get, value: method } = Reflect.getOwnPropertyDescriptor(proto, key) as PropertyDescriptor;
      const read = /^(toJSON|toString|valueOf)$/.test(key) ? method : get;
      try {
        if (read && !Object.hasOwn(shown, key)) shown[key] = Reflect.apply(read, value, []);
      } catch {
        // A getter may refuse in some states, which shows nothing.
      }
    }
  }
  return shown;
}

export const codecOf = (value: object): Required<TypeCodec> | undefined =>
  codecs.size > 0 ? [...codecs.values()].findLast(({ test }) => test(value)) : undefined;

export interface Form {
  type: string;
  text: string;
}

/** Stands for a recorded value, of which only the form is known. */
export class Recorded {
  constructor(readonly form: Form) {}

  [inspect.custom](): string {
    return `${this.form.type} ${this.form.text}`;
  }
}

/** The text of a value that has private fields and shows none of them. */
export const NOTHING_SHOWN = '{}';

/** Gives undefined for a value that its properties describe. */
export function formOf(value: object): Form | undefined {
  if (types.isProxy(value) || typeof value === 'function') return undefined;
  if (value instanceof Recorded) return value.form;
  const codec = codecOf(value);
  if (codec) return { type: codec.name, text: JSON.stringify(codec.encode(value)) ?? 'null' };
  const proto: object | null = Object.getPrototypeOf(value);
  if (!proto || !hidesState(proto) || Object.hasOwn(value, '_events') || types.isNativeError(value)) return undefined;
  const text = inspect(shownBy(value), {
    depth: 6,
    sorted: true,
    maxArrayLength: null,
    maxStringLength: null,
    breakLength: Infinity,
  });
  return { type: (classOf(proto) as { name?: string } | undefined)?.name ?? '', text };
}

function noteClass(proto: object | null): void {
  const name = proto && !builtins.has(proto) && (classOf(proto) as { name?: unknown } | undefined)?.name;
  if (typeof name !== 'string' || registered.has(name)) return;
  prototypes.set(name, (prototypes.has(name) ? prototypes.get(name) : proto) === proto ? proto : null);
}

/** Adds the form of each such value within the roots, as it is at this moment of a call. */
export function noteForms(forms: Map<unknown, Thing['encoded']>, roots: unknown[], moment: 'first' | 'last'): void {
  const objects = new Set(roots);
  for (const object of objects) {
    if (!isObject(object) || typeof object === 'function' || types.isProxy(object) || ArrayBuffer.isView(object))
      continue;
    if (objects.size > MOST_OBJECTS || object === globalThis || Object.hasOwn(object, '_events')) continue;
    noteClass(Object.getPrototypeOf(object));
    const form = formOf(object);
    if (form) forms.set(object, { ...forms.get(object), type: form.type, [moment]: form.text });
    const values = Object.keys(object).map((key): unknown => Reflect.getOwnPropertyDescriptor(object, key)?.value);
    for (const inner of form ? [] : [...values, ...itemsOf(object).flat()]) if (isObject(inner)) objects.add(inner);
  }
}

/** A registered class, or the only one of that name that this process has recorded. */
export function prototypeNamed(name: string): object | undefined {
  const proto = prototypes.get(name);
  return proto && !hidesState(proto) ? proto : undefined;
}

export function decode({ type, text }: Form): object | undefined {
  return codecs.get(type)?.decode(JSON.parse(text));
}
