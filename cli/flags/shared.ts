// What the commands' definitions have in common.
import type { Argv } from 'yargs';
import { UsageError } from '../usage-error.js';

export type CommandLine = Argv<{ json: boolean }>;
/** Adds some commands. Each loads its code only when it runs, and tells `done` its exit status. */
export type Definition = (line: CommandLine, done: (status: number) => void) => CommandLine;

/** A flag that is given twice counts as the last one says. */
const last = (given: string | string[]): string => (Array.isArray(given) ? given[given.length - 1] : given);

export const PATH = {
  type: 'string',
  describe: "A dump, a folder of dumps, sqlite:path or postgres://… (default: the rule file's store or dump folder)",
} as const;

export const STORE = {
  type: 'string',
  describe: "sqlite:path or postgres://… (default: the rule file's store)",
} as const;

export function text(describe: string) {
  return { type: 'string', requiresArg: true, describe, coerce: last } as const;
}

/** A flag that may be given several times. */
export function texts(describe: string) {
  return { type: 'string', requiresArg: true, describe, coerce: (given: string | string[]) => [given].flat() } as const;
}

export function toggle(describe: string) {
  return { type: 'boolean', default: false, describe } as const;
}

/** A whole number. `what` completes "takes": `a number of milliseconds`. */
export function whole(flag: string, what: string, describe: string) {
  const coerce = (given: string | string[]): number => {
    if (!/^\d+$/.test(last(given))) throw new UsageError(`${flag} takes ${what}, not "${last(given)}"`);
    return Number(last(given));
  };
  return { type: 'string', requiresArg: true, describe, coerce } as const;
}

export const TIMEOUT = whole(
  '--timeout',
  'a number of milliseconds',
  'Milliseconds that each replay may take; 0 for no limit',
);

/** The flags of ../selection.ts. */
export const SELECTION = {
  method: texts('Only this method: file::name, a file or a name, with globs'),
  id: texts('Only this recording, by its id or number'),
  route: texts('Only requests of this route, such as "GET /users/:id"'),
  tag: texts('Only recordings with this tag, or of this environment'),
  since: text('Only recordings since then: an age such as 2h or 7d, or a date'),
} as const;

export const N = { type: 'string', describe: "A recording's number or id" } as const;

export const ANSWERS = text('A module that answers the outside calls which the recording cannot');
