import { inspect, types } from 'node:util';
import { isObject } from '../recording/builtins.js';
import { shorten } from '../recording/render/primitive.js';
import { ignoring, Likeness, stringForm } from '../replay/likeness.js';
import { type Outcome, ResultMismatchError } from './errors.js';
import type { Settings } from './options.js';
import { formOf, NOTHING_SHOWN } from './types.js';

const SHOWN = { depth: 4, breakLength: Infinity, maxArrayLength: 20 };
const MOST_CHARACTERS = 2000;
const tagOf = Object.prototype.toString;

/** For the comparison, of a value that its properties do not describe. */
export function encoderFor(onUnknowable: (type: string) => void): (value: object) => string | undefined {
  return (value) => {
    const isLazy =
      types.isPromise(value) ||
      types.isWeakMap(value) ||
      types.isWeakSet(value) ||
      /Iterator|Generator\]/.test(tagOf.call(value));
    const form = formOf(value) ?? (isLazy ? { type: tagOf.call(value).slice(8, -1), text: NOTHING_SHOWN } : undefined);
    if (form?.text === NOTHING_SHOWN) onUnknowable(form.type);
    return form && `${form.type} ${form.text}`;
  };
}

export const unknowable = (type: string): string =>
  `This ${type} does not show what it holds, so it cannot be compared. Return data in its place, or use registerType or a comparator.`;

const isError = (value: unknown): value is Error => types.isNativeError(value) || value instanceof Error;

/** Gives where two outcomes differ, or undefined where they are alike. As in replay, errors go by name and message. */
export function differenceOf(old: Outcome, fresh: Outcome, settings: Settings): string | undefined {
  const { comparator } = settings;
  if (old.threw !== fresh.threw) return 'the outcome';
  if (old.threw && isError(old.value) && isError(fresh.value)) {
    return old.value.name === fresh.value.name && old.value.message === fresh.value.message ? undefined : 'the error';
  }
  if (!old.threw && comparator === 'string')
    return stringForm(old.value) === stringForm(fresh.value) ? undefined : 'result';
  if (!old.threw && typeof comparator === 'function') return judged(comparator(old.value, fresh.value));
  return placeOfDifference(old.value, fresh.value, old.threw ? 'error' : 'result', settings);
}

/** Throws where all that can be seen is alike, but something is hidden. */
export function placeOfDifference(old: unknown, fresh: unknown, name: string, settings: Settings): string | undefined {
  const hidden: string[] = [];
  const encode = encoderFor((type) => hidden.push(type));
  const likeness = new Likeness({
    isIgnored: ignoring(settings.ignore),
    byFields: settings.comparator === 'fields',
    encode,
  });
  const path = likeness.walk(old, fresh, name);
  if (path === undefined && hidden.length > 0) throw new Error(unknowable(hidden[0]));
  return path;
}

export function judged(verdict: unknown): string | undefined {
  if (types.isPromise(verdict)) throw new TypeError('it gave a promise, not true or false');
  return verdict ? undefined : 'result';
}

export function shown(value: unknown): string {
  const form = isObject(value) ? formOf(value) : undefined;
  return shorten(form ? `${form.type} ${form.text}` : inspect(value, SHOWN), MOST_CHARACTERS);
}

export function describeOutcome({ threw, value }: Outcome): string {
  if (!threw) return `returned ${shown(value)}`;
  return `threw ${isError(value) ? shorten(`${value.name}: ${value.message}`, MOST_CHARACTERS) : shown(value)}`;
}

export interface Mismatch {
  seam: string;
  args: unknown[];
  old: Outcome;
  new: Outcome;
  /** What differs, as a sentence. */
  reason: string;
  /** Where `new` was stopped, this stands for its outcome. */
  newText?: string;
  recording: string | undefined;
}

export function mismatchError(
  { reason, newText, recording, ...facts }: Mismatch,
  masked: (text: string) => string,
): ResultMismatchError {
  const lines = [
    `The old and new functions of the seam "${facts.seam}" do not agree. ${reason}`,
    `  arguments: ${facts.args.map(shown).join(', ') || 'none'}`,
    `  old ${describeOutcome(facts.old)}`,
    `  new ${newText ?? describeOutcome(facts.new)}`,
  ];
  const next = [
    ...(recording
      ? [`The call is kept: \`npx seam-agent show ${recording}\` shows it, and verify runs it again.`]
      : []),
    'If the difference does not matter, set comparator or ignore. To go on with the old result, set returnOldOnResultMismatch.',
  ];
  return new ResultMismatchError([masked(lines.join('\n')), ...next].join('\n'), facts);
}
