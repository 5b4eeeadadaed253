/** Where a value is in the rule file: `['rules', 0, 'history']`. */
export type KeyPath = (string | number)[];

export interface Mistake {
  path: KeyPath;
  /** The fault is in the key, not in its value. */
  inKey?: true;
  message: string;
}

export type JsonSchema = Record<string, unknown>;

/** One description gives a value's type, its validation and its JSON Schema, so that they cannot drift apart. */
export interface Shape<T> {
  schema(): JsonSchema;
  /** What it gives is of use only where it added no mistake. */
  read(value: unknown, path: KeyPath, mistakes: Mistake[]): T;
}

export type TypeOf<S> = S extends Shape<infer T> ? T : never;

export function wrongValue(value: unknown, path: KeyPath, expected: string, mend?: string): Mistake {
  const key = path.findLast((step) => typeof step === 'string') ?? 'the rule file';
  const subject = typeof path.at(-1) === 'number' ? `each entry of ${key}` : key;
  return { path, message: `${subject} must be ${expected}, not ${describe(value)}${mend ? `: ${mend}` : ''}` };
}

export function describe(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

export const flag: Shape<boolean> = {
  schema: () => ({ type: 'boolean' }),
  read(value, path, mistakes) {
    if (typeof value !== 'boolean') {
      const mend = value === 'true' || value === 'false' ? 'remove the quotes' : undefined;
      mistakes.push(wrongValue(value, path, 'true or false', mend));
    }
    return value === true;
  },
};

export function integer(minimum?: number): Shape<number> {
  const fits = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= (minimum ?? -Infinity);
  return {
    schema: () => (minimum === undefined ? { type: 'integer' } : { type: 'integer', minimum }),
    read(value, path, mistakes) {
      if (!fits(value)) {
        const expected = minimum === undefined ? 'a whole number' : `a whole number from ${minimum} up`;
        const quoted = typeof value === 'string' && value.trim() !== '' && fits(Number(value));
        const mend = quoted ? 'remove the quotes' : value === null ? 'leave the key out for its default' : undefined;
        mistakes.push(wrongValue(value, path, expected, mend));
      }
      return typeof value === 'number' ? value : 0;
    },
  };
}

/** `faultOf` says what is wrong with a string, if anything is. */
export function text(faultOf?: (text: string) => string | undefined, schema?: JsonSchema): Shape<string> {
  return {
    schema: () => ({ type: 'string', ...schema }),
    read(value, path, mistakes) {
      if (typeof value !== 'string') {
        mistakes.push(wrongValue(value, path, 'a string'));
        return '';
      }
      const trimmed = value.trim();
      // Decoding leaves this character for each byte of a legacy code page, which we cannot guess.
      const message = value.includes('\ufffd')
        ? `${describe(value)} is not valid UTF-8: save the file as UTF-8`
        : faultOf?.(trimmed);
      if (message) mistakes.push({ path, message });
      return trimmed;
    },
  };
}

export function list<T>(entry: Shape<T>): Shape<T[]> {
  return {
    schema: () => ({ type: 'array', items: entry.schema() }),
    read(value, path, mistakes) {
      if (Array.isArray(value)) return value.map((item, index) => entry.read(item, [...path, index], mistakes));
      mistakes.push(wrongValue(value, path, 'a list', value === null ? undefined : 'put it between [ and ]'));
      return [];
    },
  };
}

/** Reads a value as `first` where `isFirst` says so, and else as `second`. */
export function either<A, B>(isFirst: (value: unknown) => boolean, first: Shape<A>, second: Shape<B>): Shape<A | B> {
  return {
    schema: () => ({ anyOf: [first.schema(), second.schema()] }),
    read: (value, path, mistakes) => (isFirst(value) ? first : second).read(value, path, mistakes),
  };
}

export function converted<A, B>(shape: Shape<A>, convert: (value: A) => B): Shape<B> {
  return { schema: shape.schema, read: (value, path, mistakes) => convert(shape.read(value, path, mistakes)) };
}

export function oneOrMore<T>(entry: Shape<T>): Shape<T[]> {
  return either(
    Array.isArray,
    list(entry),
    converted(entry, (one) => [one]),
  );
}

/** For a key that few files use, whose code should not add to every app's start-up time. */
export function lazy<T>(load: () => Shape<T>): Shape<T> {
  return { schema: () => load().schema(), read: (value, path, mistakes) => load().read(value, path, mistakes) };
}

/** What `parse` throws for a value that it cannot read. The message is for the user. */
export class Unreadable extends Error {}

export function parsed<T>(schema: JsonSchema, parse: (value: unknown) => T[]): Shape<T[]> {
  return {
    schema: () => schema,
    read(value, path, mistakes) {
      try {
        return parse(value);
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        mistakes.push({ path, message: error.message });
        return [];
      }
    },
  };
}

/** `0.05`, or `"5%"` */
export const share: Shape<number> = {
  schema: () => ({
    anyOf: [
      { type: 'number', minimum: 0, maximum: 1 },
      { type: 'string', pattern: '^[\\d.]+ ?%$' },
    ],
  }),
  read(value, path, mistakes) {
    const given = typeof value === 'string' && /^[\d.]+ ?%$/.test(value) ? Number(value.slice(0, -1)) / 100 : value;
    if (typeof given === 'number' && given >= 0 && given <= 1) return given;
    const mend = typeof value === 'number' && value > 1 && value <= 100 ? `did you mean "${value}%"?` : undefined;
    mistakes.push(wrongValue(value, path, 'a number from 0 to 1, or a percentage such as "5%"', mend));
    return 1;
  },
};

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
