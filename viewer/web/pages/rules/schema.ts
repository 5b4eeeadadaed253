// What the form needs to know of a JSON Schema, and how a value is typed into a field.
import type { RuleEdit } from '../../../api/index.js';

export interface Schema {
  type?: string | string[];
  description?: string;
  default?: unknown;
  enum?: unknown[];
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: boolean | Schema;
  required?: string[];
  $ref?: string;
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function resolved(schema: Schema, root: Schema): Schema {
  const steps = schema.$ref?.split('/').slice(1);
  return steps ? { ...steps.reduce((at: object, step) => Reflect.get(at, step), root), ...schema } : schema;
}

export function typesOf({ type = [], anyOf = [] }: Schema): string[] {
  return [type, ...anyOf.map(typesOf)].flat();
}

/** Text is JSON where the schema takes what that gives, and otherwise a string. */
export function typedValue(text: string, schema: Schema): unknown {
  if (text.trim() === '') return undefined;
  try {
    const value: unknown = JSON.parse(text);
    const type = Array.isArray(value) ? 'array' : typeof value;
    const types = typesOf(schema).map((each) => (each === 'integer' ? 'number' : each));
    return value !== null && types.includes(type) ? value : text;
  } catch {
    return text;
  }
}

export function textOf(value: unknown, schema: Schema): string {
  if (value === undefined || value === '') return '';
  return typeof value === 'string' && typedValue(value, schema) === value ? value : JSON.stringify(value);
}

export function edited(holder: unknown, { path: [key, ...rest], value }: RuleEdit): unknown {
  if (key === undefined) return value;
  if (typeof key === 'number') {
    const list = Array.isArray(holder) ? holder : [];
    const member = edited(list[key], { path: rest, value });
    return list.toSpliced(key, 1, ...(member === undefined ? [] : [member]));
  }
  const { [key]: old, ...others } = isRecord(holder) ? holder : {};
  const member = edited(old, { path: rest, value });
  return member === undefined ? others : { ...(isRecord(holder) && holder), [key]: member };
}
