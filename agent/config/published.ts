// What may be published to agents. The command checks it, and each agent checks it again.
import { type Rule, rule } from './rule-keys.js';
import { isRecord, type KeyPath, list, type Mistake } from './shape.js';

/** Each only chooses which calls are recorded. A key that is added to rules is not published until it is named here. */
const PUBLISHABLE = new Set(
  `method route excludeRoutes status exception caught history exitOnException depth additivity threadsToRecord
  concurrency threadsToMonitor slowerThanMs sampleRate perMinute schedule when impersonate`.split(/\s+/),
);
const MAX_RULES = 100;
/** A repeated group that holds a repetition or a choice, such as (a+)+, can take for ever on one text. */
const NESTED_REPETITION = /\(.*[+*|}].*\)[+*{]/s;
const MAX_TEXT = 500;

function checkTexts(value: unknown, path: KeyPath, mistakes: Mistake[]): void {
  if (typeof value === 'object' && value !== null) {
    for (const [key, inner] of Object.entries(value)) {
      checkTexts(inner, [...path, Array.isArray(value) ? Number(key) : key], mistakes);
    }
  } else if (typeof value !== 'string') return;
  else if (value.length > MAX_TEXT) {
    mistakes.push({ path, message: `a text in a published rule has at most ${MAX_TEXT} characters` });
  } else if (NESTED_REPETITION.test(value.replace(/\\./gs, '_'))) {
    mistakes.push({
      path,
      message: 'a pattern that repeats a repetition or a choice could stall the app: simplify it',
    });
  }
}

/** What it gives is of use only where it added no mistake. */
export function readPublished(rules: unknown, mistakes: Mistake[]): Rule[] {
  const path = ['rules'];
  if (Array.isArray(rules) && rules.length > MAX_RULES) {
    mistakes.push({ path, message: `at most ${MAX_RULES} rules can be published at once` });
    return [];
  }
  const read = list(rule).read(rules, path, mistakes);
  if (mistakes.length > 0) return [];
  (rules as unknown[]).forEach((each, i) => {
    for (const key of Object.keys(isRecord(each) ? each : {}).filter((name) => !PUBLISHABLE.has(name))) {
      mistakes.push({ path: [...path, i, key], inKey: true, message: `${key} cannot be published` });
    }
  });
  checkTexts(rules, path, mistakes);
  return read;
}
