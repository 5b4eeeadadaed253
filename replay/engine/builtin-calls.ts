// The builtins that replay does not simply let run: the clock, randomness, the console, the default locale,
// and any that the recording had to impersonate.
import { format, inspect } from 'node:util';
import { type Builtin, builtinNamed, builtins } from '../../recording/builtins.js';
import { isRef } from '../../recording/values.js';
import { intercept, outsideReplay } from './realm.js';
import type { Session } from './session.js';
import { callSites } from './stacks.js';

const IMPURE = /^(Math\.random|Date\.now|eval|\w*Function|Atomics\..*)$/;
/** Where each takes its locales. */
const LOCALE_AT = (name: string): number | undefined => {
  if (name === 'String.prototype.localeCompare') return 1;
  return /\.toLocale\w+$|^Intl\.(?!Locale$)[A-Z]\w+$/.test(name) && !name.startsWith('Object.') ? 0 : undefined;
};
const FORMATS_NOW = 'get Intl.DateTimeFormat.prototype.format';
const isConsole = (name: string): boolean => /^console\.\w+$/.test(name);

let prepared = false;

export function interceptBuiltins({ recording: { body } }: Session): void {
  if (!prepared) {
    prepared = true;
    for (const builtin of new Set(builtins.values())) {
      const { name, live } = builtin;
      const special = IMPURE.test(name) || isConsole(name) || name === 'Date' || name === FORMATS_NOW;
      if (!live && (special || LOCALE_AT(name) !== undefined)) intercept(builtin);
    }
  }
  for (const event of body.events) {
    const thing = event.type === 'call' && isRef(event.target) ? body.things[event.target[1]] : undefined;
    const builtin = thing?.kind === 'builtin' ? builtinNamed(thing.name ?? '') : undefined;
    if (builtin) intercept(builtin);
  }
}

function print(session: Session, method: string, args: unknown[]): void {
  if (session.ended || /^(time|timeEnd|timeLog|count|countReset|groupEnd|clear|profile\w*)$/.test(method)) return;
  if (method === 'assert' && args.shift()) return;
  const text = session.quietly(() => (method === 'dir' || method === 'table' ? inspect(args[0]) : format(...args)));
  outsideReplay(() => session.print(/^(warn|error|trace|assert)$/.test(method) ? 'stderr' : 'stdout', `${text}\n`));
}

export function answerBuiltin(
  session: Session,
  builtin: Builtin,
  self: unknown,
  args: unknown[],
  newTarget: unknown,
  run: (args: unknown[]) => unknown,
): unknown {
  const { name } = builtin;
  if (isConsole(name)) return print(session, name.slice('console.'.length), args);
  if (session.busy) return run(args);
  const question = { op: newTarget ? 'new' : 'call', self: newTarget ?? self, args, name } as const;
  const target = session.world.builtinThing(builtin);
  if (IMPURE.test(name) || (name === 'Date' && (!newTarget || args.length === 0))) {
    return session.calls.ask({ ...question, target, anySelf: !newTarget });
  }
  // Node's own Buffer functions use the public allocator.
  const isNodes =
    name.startsWith('Buffer.alloc') &&
    callSites()
      .find((site) => !site.getFileName()?.startsWith(__dirname))
      ?.getFileName()
      ?.startsWith('node:');
  const found = target === undefined || isNodes ? undefined : session.calls.find({ ...question, target });
  if (found !== undefined) return session.calls.answer(found);
  const position = LOCALE_AT(name);
  if (position !== undefined && args[position] === undefined) {
    return run(Object.assign([...args], { [position]: session.recording.body.locale }));
  }
  if (name !== FORMATS_NOW) return run(args);
  const formatDate = run(args) as (date: unknown) => string;
  return (date: unknown) =>
    date === undefined
      ? session.stop('unrecorded', 'Intl.DateTimeFormat read the clock, which cannot be recorded.')
      : formatDate(date);
}
