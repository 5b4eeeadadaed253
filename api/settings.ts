// Puts the three sources of options together: `configure`, then the call, then the environment.
import { log } from './log.js';
import type { Settings } from './options.js';
import { contradictionIn, MODES, type Mode, SETTINGS, validate } from './validation.js';

export interface Resolved extends Settings {
  mode: Mode | undefined;
}

let configured: Settings = {};
let edition = 0;

/** `recordCalls` → `SEAM_RECORD_CALLS` */
const variableOf = (key: string): string => `SEAM_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
const SWITCHES = [...MODES, 'disable'].map(variableOf);

/** A later layer that sets a mode, or what a mismatch does, takes the place of what the earlier ones say of that. */
function over(lower: Settings, upper: Settings): Settings {
  const merged: Settings = { ...lower };
  if (MODES.some((mode) => upper[mode])) for (const mode of MODES) delete merged[mode];
  if (upper.raiseOnResultMismatch) delete merged.returnOldOnResultMismatch;
  if (upper.returnOldOnResultMismatch) delete merged.raiseOnResultMismatch;
  if (upper.seed !== undefined) delete merged.order;
  return Object.assign(merged, Object.fromEntries(Object.entries(upper).filter(([, value]) => value !== undefined)));
}

/** Sets options for every seam and every `verify`, over those of earlier calls. */
export function configure(settings: Settings): void {
  validate('configure', settings, SETTINGS);
  configured = over(configured, settings);
  edition++;
}

/** Undoes every `configure`. */
export function reset(): void {
  configured = {};
  edition++;
}

/** A bad variable must not stop an app that is running, so it is only warned of. */
function fromEnvironment(problems: string[]): Settings {
  const settings: Record<string, unknown> = {};
  for (const [key, { parse, fits, expected }] of Object.entries(SETTINGS)) {
    const text = process.env[variableOf(key)]?.trim();
    if (!text || !parse) continue;
    const value = parse(text);
    if (fits(value)) settings[key] = value;
    // The preload takes any other word there for yes.
    else if (key === 'disable') settings[key] = true;
    else problems.push(`${variableOf(key)} is left out: it must be ${expected}, not "${text}"`);
  }
  const contradiction = contradictionIn(settings);
  if (contradiction) problems.push(`every seam calls old, as the SEAM_ variables are at odds: ${contradiction}`);
  return contradiction ? { ...settings, disable: true } : settings;
}

export function resolve(given: Settings): Resolved {
  const problems: string[] = [];
  const settings = over(over(configured, given), fromEnvironment(problems));
  for (const problem of problems) log(settings, 'error', problem, true);
  return { ...settings, mode: MODES.find((mode) => settings[mode]) };
}

/** Gives the settings for each call of a seam. They are put together again after `configure`, or a new mode in the environment. */
export function resolver(given: Settings): () => Resolved {
  let known: { stamp: string; settings: Resolved } | undefined;
  return () => {
    let stamp = `${edition}`;
    for (const name of SWITCHES) stamp += ` ${process.env[name]}`;
    if (known?.stamp !== stamp) known = { stamp, settings: resolve(given) };
    return known.settings;
  };
}
