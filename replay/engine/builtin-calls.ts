// The builtins that replay does not simply let run: the clock, randomness, the console, the default locale,
// and any that the recording had to impersonate.
import { format, inspect } from 'node:util';
import { builtinNamed, builtins } from '../../recording/builtins.js';
import { isRef } from '../../recording/values.js';
import { type BuiltinCall, intercept, outsideReplay } from './realm.js';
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

/** Call it before the realm is first handed to a replay. */
export function interceptImpureBuiltins(): void {
  if (prepared) return;
  prepared = true;
  for (const builtin of new Set(builtins.values())) {
    const { name, live } = builtin;
    const special = IMPURE.test(name) || isConsole(name) || name === 'Date' || name === FORMATS_NOW;
    if (!live && (special || LOCALE_AT(name) !== undefined)) intercept(builtin);
  }
}

/** Gives the functions that undo it. */
export function interceptRecordedBuiltins({ recording: { body } }: Session): (() => void)[] {
  const targets = new Set(
    body.events.map((event) =>
      event.type === 'call' && isRef(event.target) ? body.things[event.target[1]] : undefined,
    ),
  );
  return [...targets]
    .flatMap((thing) => (thing?.kind === 'builtin' && builtinNamed(thing.name ?? '')) || [])
    .map(intercept);
}

function print(session: Session, method: string, args: unknown[]): void {
  if (session.ended || /^(time|timeEnd|timeLog|count|countReset|groupEnd|clear|profile\w*)$/.test(method)) return;
  if (method === 'assert' && args.shift()) return;
  const text = session.quietly(() => (method === 'dir' || method === 'table' ? inspect(args[0]) : format(...args)));
  outsideReplay(() => session.print(/^(warn|error|trace|assert)$/.test(method) ? 'stderr' : 'stdout', `${text}\n`));
}

/** Node's own Buffer functions use the public allocator. */
function isCalledByNode(): boolean {
  const caller = callSites().find((site) => !site.getFileName()?.startsWith(__dirname));
  return caller?.getFileName()?.startsWith('node:') === true;
}

export function decideBuiltin(
  session: Session,
  { builtin, self, args, newTarget, run }: BuiltinCall,
): (() => unknown) | undefined {
  const { name } = builtin;
  if (isConsole(name)) return () => print(session, name.slice('console.'.length), args);
  if (session.busy) return undefined;
  const target = session.world.builtinThing(builtin);
  const question = { op: newTarget ? 'new' : 'call', target, self: newTarget ?? self, args, name } as const;
  if (IMPURE.test(name) || (name === 'Date' && (!newTarget || args.length === 0))) {
    return () => session.calls.ask({ ...question, anySelf: !newTarget });
  }
  const mayMatch = target !== undefined && !session.ended && !(name.startsWith('Buffer.alloc') && isCalledByNode());
  const found = mayMatch ? session.calls.find(question) : undefined;
  if (found !== undefined) return () => session.calls.answer(found);
  const position = LOCALE_AT(name);
  if (position !== undefined && args[position] === undefined) {
    return () => run(Object.assign([...args], { [position]: session.recording.body.locale }));
  }
  if (name !== FORMATS_NOW) return undefined;
  const formatDate = run(args) as (date: unknown) => string;
  return () => (date: unknown) =>
    date === undefined
      ? session.stop('unrecorded', 'Intl.DateTimeFormat read the clock, which cannot be recorded.')
      : formatDate(date);
}
