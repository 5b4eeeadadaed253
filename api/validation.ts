import { likelyMeant } from '../agent/config/nearest.js';
import { SeamOptionsError } from './errors.js';
import type { SeamOptions, Settings, VerifyOptions } from './options.js';

export interface Kind {
  expected: string;
  fits(value: unknown): boolean;
  /** Reads an environment variable. A kind without this cannot be set by one. */
  parse?(text: string): unknown;
}

const isText = (value: unknown): boolean => typeof value === 'string';
const isFunction = (value: unknown): boolean => typeof value === 'function';
const listOf = (fits: Kind['fits']) => (value: unknown) => Array.isArray(value) && value.every(fits);
const split = (text: string): string[] => text.split(/\s*,\s*/);

const flag: Kind = {
  expected: 'true or false',
  fits: (value) => typeof value === 'boolean',
  parse: (text) => (/^(1|true|yes|on)$/i.test(text) ? true : /^(0|false|no|off)$/i.test(text) ? false : text),
};
const whole: Kind = {
  expected: 'a whole number',
  fits: (value) => Number.isInteger(value) && Number(value) >= 0,
  parse: Number,
};
const path: Kind = { expected: 'a path', fits: isText, parse: String };
const fn: Kind = { expected: 'a function', fits: isFunction };
const oneOf = (...words: string[]): Kind => ({
  expected: `one of ${words.join(', ')}`,
  fits: (value) => words.includes(value as string),
  parse: (text) => text.toLowerCase(),
});

export const SETTINGS: Record<keyof Settings, Kind> = {
  recordCalls: flag,
  callBoth: flag,
  shadow: flag,
  fallbackOnError: flag,
  disable: flag,
  raiseOnResultMismatch: flag,
  returnOldOnResultMismatch: flag,
  comparator: {
    expected: '"fields", "string" or a function',
    fits: (value) => isFunction(value) || value === 'fields' || value === 'string',
    parse: String,
  },
  ignore: { expected: 'a list of paths', fits: listOf(isText), parse: split },
  expectedErrorTypes: {
    expected: 'a list of classes, names or codes',
    fits: listOf((each) => isText(each) || isFunction(each)),
    parse: split,
  },
  dupArgs: flag,
  afterOld: fn,
  afterNew: fn,
  onOldError: fn,
  onNewError: fn,
  afterSubject: fn,
  onSubjectError: fn,
  recordDumpLocation: path,
  logLevel: oneOf('debug', 'info', 'warn', 'error', 'silent'),
  logFile: path,
  logger: fn,
  failFast: flag,
  maxCalls: whole,
  maxTimeMs: whole,
  maxMessages: whole,
  order: oneOf('shuffled', 'recorded'),
  seed: whole,
  resultsOnly: flag,
};

export const OF_SEAM: Record<keyof SeamOptions, Kind> = { ...SETTINGS, old: fn, new: fn };
export const OF_VERIFY: Record<keyof VerifyOptions, Kind> = {
  ...SETTINGS,
  subject: fn,
  id: { expected: 'an id or a list of ids', fits: (value) => listOf(isText)([value].flat()) },
};

export const MODES = ['recordCalls', 'shadow', 'callBoth', 'fallbackOnError'] as const;
export type Mode = (typeof MODES)[number];

const DOES: Record<Mode, string> = {
  recordCalls: 'calls only old',
  shadow: 'calls only old for real',
  callBoth: 'always calls both',
  fallbackOnError: 'calls old only where new throws',
};

/** Says what is at odds in one set of options, if anything is. */
export function contradictionIn(settings: Settings): string | undefined {
  // A shadow is one way to call both.
  const [first, second] = MODES.filter((mode) => settings[mode] && !(mode === 'callBoth' && settings.shadow));
  if (second)
    return `${first} and ${second} cannot both be set: ${first} ${DOES[first]}, and ${second} ${DOES[second]}. Keep one`;
  if (settings.raiseOnResultMismatch && settings.returnOldOnResultMismatch) {
    return 'raiseOnResultMismatch and returnOldOnResultMismatch cannot both be true: a mismatch either throws or returns. Keep one';
  }
  return settings.order === 'recorded' && settings.seed !== undefined
    ? 'a seed is for order "shuffled", not "recorded". Keep one'
    : undefined;
}

/** `caller` is what the user wrote, such as `seam('price')`. */
export function validate(caller: string, options: unknown, kinds: Record<string, Kind>): void {
  const refuse = (problem: string): never => {
    throw new SeamOptionsError(`${caller}: ${problem}.`.replace('?.', '?'));
  };
  if (typeof options !== 'object' || options === null) refuse(`the options must be an object, not ${typeof options}`);
  for (const [key, value] of Object.entries(options as object)) {
    if (!Object.hasOwn(kinds, key)) {
      const meant = likelyMeant(key, Object.keys(kinds));
      refuse(
        `unknown option ${key}: ${meant ? `did you mean ${meant}?` : `the options are ${Object.keys(kinds).join(', ')}`}`,
      );
    }
    const given = typeof value === 'string' ? JSON.stringify(value) : value === null ? 'null' : typeof value;
    if (value !== undefined && !kinds[key].fits(value)) refuse(`${key} must be ${kinds[key].expected}, not ${given}`);
  }
  const contradiction = contradictionIn(options as Settings);
  if (contradiction) refuse(contradiction);
}

export function validateId(caller: string, id: unknown): void {
  if (typeof id !== 'string' || id.trim() === '') {
    throw new SeamOptionsError(`${caller} takes an id first, as in ${caller}('price', …).`);
  }
}
