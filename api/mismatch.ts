import { inspect, types } from 'node:util';
import { isObject } from '../recording/builtins.js';
import { shorten } from '../recording/render/primitive.js';
import { ignoring, Likeness, stringForm } from '../replay/likeness.js';
import { type Outcome, ResultMismatchError } from './errors.js';
import { log } from './log.js';
import type { Settings } from './options.js';
import { formOf, NOTHING_SHOWN } from './types.js';
import { masked } from './workplace.js';

const SHOWN = { depth: 4, breakLength: Infinity, maxArrayLength: 20 };
const MOST_CHARACTERS = 2000;

/** For the comparison, of a value that its properties do not describe. */
export function encoderFor(onUnknowable: (type: string) => void): (value: object) => string | undefined {
  return (value) => {
    const form = formOf(value);
    if (form?.text === NOTHING_SHOWN) onUnknowable(form.type);
    return form && `${form.type} ${form.text}`;
  };
}

export const unknowable = (type: string): string =>
  `A ${type} shows nothing of its private fields, so two cannot be compared. Give it an encoding with registerType.`;

const isError = (value: unknown): value is Error => types.isNativeError(value) || value instanceof Error;

/** Gives where two outcomes differ, or undefined where they are alike. As in replay, errors go by name and message. */
export function differenceOf(old: Outcome, fresh: Outcome, settings: Settings): string | undefined {
  const { comparator, ignore } = settings;
  if (old.threw !== fresh.threw) return 'the outcome';
  if (old.threw && isError(old.value) && isError(fresh.value)) {
    return old.value.name === fresh.value.name && old.value.message === fresh.value.message ? undefined : 'the error';
  }
  if (!old.threw && comparator === 'string')
    return stringForm(old.value) === stringForm(fresh.value) ? undefined : 'result';
  if (!old.threw && typeof comparator === 'function') return judged(comparator(old.value, fresh.value));
  const encode = encoderFor((type) => log(settings, 'warn', unknowable(type), true));
  const likeness = new Likeness({ isIgnored: ignoring(ignore), byFields: comparator === 'fields', encode });
  return likeness.walk(old.value, fresh.value, old.threw ? 'error' : 'result');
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

export function mismatchError({ reason, newText, recording, ...facts }: Mismatch): ResultMismatchError {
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
