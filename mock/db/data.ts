import { inspect } from 'node:util';
import { decodeText } from '../../agent/config/decode.js';
import { isRecord } from '../../agent/config/shape.js';
import { readFile } from '../config/check.js';
import { MockError, messageOf } from '../error.js';
import { Generator, hasRule } from '../rules/template.js';

/** Collections and single objects, by the path of their resource. */
export type Data = Map<string, unknown>;

export interface Seeded {
  /** Tells whether `db` has been edited. */
  seed: string;
  data: Data;
}

function fromFile(file: string): Record<string, unknown> {
  const text = decodeText(readFile(file));
  try {
    const data = JSON.parse(text);
    if (!isRecord(data)) throw new Error('it is not an object of collections');
    return data;
  } catch (error) {
    throw new MockError(`${file} cannot be used as "db": ${messageOf(error)}`);
  }
}

/** What clients have changed is kept for as long as `db` stays the same. A file is data, and never a template. */
export function seeded(db: string | Record<string, unknown>, before: Seeded | undefined): Seeded {
  const given = typeof db === 'string' ? fromFile(db) : db;
  const seed = inspect(given, { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity });
  if (before?.seed === seed) return before;
  const entries = Object.entries(given).flatMap(([key, value]): [string, unknown][] =>
    given === db && hasRule(key)
      ? Object.entries(new Generator({ [key]: value }).generate() as object)
      : [[key, value]],
  );
  const data: Data = new Map();
  for (const [name, value] of entries) {
    if (name !== '$schema')
      data.set(name.replace(/^\/?/, '/').replace(/\/$/, ''), JSON.parse(JSON.stringify(value ?? null)));
  }
  return { seed, data };
}
