import { converted, isRecord, type JsonSchema, type KeyPath, type Mistake, type Shape, wrongValue } from './shape.js';

export interface Key<T> {
  shape: Shape<T>;
  description: string;
  /** As a user would write it. */
  default?: unknown;
  /** The value of a key that is left out, where no user could write that value. */
  absent?: T;
  /** For a key with neither of the above, which is required. */
  example?: string;
  alias?: string;
}

export type Keys<T> = { [Name in keyof T]: Key<T[Name]> };

export function object<T>(table: Keys<T>): Shape<T> {
  return objectOf(Object.entries<Key<unknown>>(table));
}

/** Gives only the keys that are written, and requires none. */
export function overrides<T>(table: Keys<T>): Shape<Partial<T>> {
  const keys = Object.entries<Key<unknown>>(table).map(([name, { shape, description, alias }]): NamedKey => {
    return [name, { shape, description, alias }];
  });
  return converted(objectOf<object>(keys), (read) =>
    Object.fromEntries(Object.entries(read).filter(([, value]) => value !== undefined)),
  ) as Shape<Partial<T>>;
}

/** An object whose keys the user chooses. */
export function named<T>(entry: Shape<T>): Shape<Map<string, T>> {
  return {
    schema: () => ({ type: 'object', additionalProperties: entry.schema() }),
    read(value, path, mistakes) {
      if (!isRecord(value)) mistakes.push(wrongValue(value, path, 'an object'));
      const entries = isRecord(value) ? Object.entries(value) : [];
      return new Map(entries.map(([name, member]) => [name, entry.read(member, [...path, name], mistakes)]));
    },
  };
}

type NamedKey = [name: string, key: Key<unknown>];

function objectOf<T>(keys: NamedKey[]): Shape<T> {
  const spellings = keys.flatMap(([name, { alias }]) => (alias ? [name, alias] : [name]));
  return {
    schema: () => schemaOf(keys),
    read(value, path, mistakes) {
      if (!isRecord(value)) {
        const examples = keys.flatMap(([name, { example }]) => (example ? [`"${name}": ${example}`] : []));
        const expected = examples.length > 0 ? `an object such as { ${examples.join(', ')} }` : 'an object';
        mistakes.push(wrongValue(value, path, expected));
        return {} as T;
      }
      const given = new Map<string, unknown>(Object.entries(value));
      const meant = new Set<string | undefined>();
      for (const name of given.keys()) {
        if (!spellings.includes(name)) meant.add(reportUnknown(name, spellings, path, mistakes));
      }
      const entries = keys.map(([name, key]) => {
        // A misspelt key is one mistake, not two.
        if (meant.has(name) && !given.has(name)) return [name, undefined];
        return [name, readKey(name, key, given, path, mistakes)];
      });
      return Object.fromEntries(entries) as T;
    },
  };
}

function readKey(
  name: string,
  key: Key<unknown>,
  given: Map<string, unknown>,
  path: KeyPath,
  mistakes: Mistake[],
): unknown {
  const spelling = key.alias !== undefined && given.has(key.alias) ? key.alias : name;
  if (spelling !== name && given.has(name)) {
    const message = `${spelling} is another name for ${name}: keep one of them`;
    mistakes.push({ path: [...path, spelling], inKey: true, message });
  }
  if (given.has(spelling)) return key.shape.read(given.get(spelling), [...path, spelling], mistakes);
  if ('default' in key) return key.shape.read(key.default, [...path, name], mistakes);
  if (key.example) mistakes.push({ path, message: `${name} is missing: add "${name}": ${key.example}` });
  return key.absent;
}

/** Gives the key that was probably meant. */
function reportUnknown(name: string, spellings: string[], path: KeyPath, mistakes: Mistake[]): string | undefined {
  const { likelyMeant } = require('./nearest.js') as typeof import('./nearest.js');
  const meant = likelyMeant(name, spellings);
  const mend = meant ? `did you mean ${meant}?` : `the keys here are ${spellings.join(', ')}`;
  mistakes.push({ path: [...path, name], inKey: true, message: `unknown key ${name}: ${mend}` });
  return meant;
}

function schemaOf(keys: NamedKey[]): JsonSchema {
  const properties: Record<string, JsonSchema> = {};
  for (const [name, key] of keys) {
    properties[name] = { description: key.description, ...key.shape.schema() };
    if ('default' in key) properties[name].default = key.default;
    if (key.alias) properties[key.alias] = { description: `Another name for ${name}.`, ...key.shape.schema() };
  }
  const required = keys.filter(([, key]) => key.example).map(([name]) => name);
  return { type: 'object', properties, ...(required.length > 0 && { required }), additionalProperties: false };
}
