// The builtins that replay does not simply let run: the clock, randomness, the console, the default locale,
// and any that the recording had to impersonate.
import { format, inspect } from 'node:util';
import { builtinNamed, builtins } from '../../recording/builtins.js';
import { isRef } from '../../recording/values.js';
import type { Question } from './calls.js';
import { type BuiltinCall, intercept, outsideReplay } from './realm.js';
import type { Session } from './session.js';
import { caller, isUserCode } from './stacks.js';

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
  session.phantoms.excuse(args);
  const text = session.quietly(() => (method === 'dir' || method === 'table' ? inspect(args[0]) : format(...args)));
  outsideReplay(() => session.print(/^(warn|error|trace|assert)$/.test(method) ? 'stderr' : 'stdout', `${text}\n`));
}

export const isCalledByNode = (): boolean => caller()?.getFileName()?.startsWith('node:') === true;

const isCalledByLivePackage = ({ recording }: Session): boolean =>
  recording.body.livePackages.length > 0 && !isUserCode(caller());

/** For code that reads the clock where the recorder cannot see it. If that matters, the outcome will differ. */
function startOfCall(session: Session, reader: string): number {
  session.notes.add(`${reader} read the clock, which was not recorded, and got the time at which the call began.`);
  return Math.floor(session.recording.summary.startedAt);
}

/** `Date.now()` and `new Date()` are one reading of the clock, so either answers for the other. */
function readClock(session: Session, question: Question, run: BuiltinCall['run']): unknown {
  const { calls, world } = session;
  const constructs = question.op === 'new';
  const as = (time: number): unknown => (constructs ? run([time]) : time);
  if (isCalledByLivePackage(session)) return as(startOfCall(session, 'A live package'));
  const own = calls.find({ ...question, anySelf: true });
  if (own !== undefined) return calls.answer(own);
  const builtin = builtinNamed(constructs ? 'Date.now' : 'Date');
  const other = calls.find({
    ...question,
    op: constructs ? 'call' : 'new',
    target: builtin && world.builtinThing(builtin),
    anySelf: true,
  });
  if (other !== undefined) return as(Number(calls.answer(other)));
  const name = constructs ? 'new Date' : 'Date.now';
  return as(session.assumptions.instead({ ...question, name }, 'clock', () => session.assumptions.clock.now()));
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
  const { packages, clock, random } = session.assumptions;
  if (packages.isCalling()) {
    if (name === 'Math.random') return () => packages.noting('random', 'Math.random()', random.next());
    if (name !== 'Date.now' && !(name === 'Date' && args.length === 0)) return undefined;
    const time = packages.noting('clock', 'Date.now()', clock.now());
    return () => (name === 'Date.now' ? time : newTarget ? run([time]) : String(new Date(time)));
  }
  if (name === 'Math.random') {
    return () => {
      const found = session.calls.find({ ...question, anySelf: true });
      return found === undefined
        ? session.assumptions.instead(question, 'random', () => random.next())
        : session.calls.answer(found);
    };
  }
  if (name === 'Date.now' || (name === 'Date' && newTarget && args.length === 0))
    return () => readClock(session, question, run);
  if (name === 'Function' && isCalledByLivePackage(session)) return undefined;
  if (IMPURE.test(name) || (name === 'Date' && !newTarget)) {
    return () => session.calls.ask({ ...question, anySelf: !newTarget });
  }
  // Node's own Buffer functions use the public allocator.
  const mayMatch = target !== undefined && !session.ended && !(name.startsWith('Buffer.alloc') && isCalledByNode());
  const found = mayMatch ? session.calls.find(question) : undefined;
  if (found !== undefined) return () => session.calls.answer(found);
  // An iterator from outside has its state there, and the real method would refuse its stand-in.
  const receiver = mayMatch ? session.world.idOf(self) : undefined;
  const isForeign =
    receiver !== undefined && session.world.thing(receiver).handle && /Iterator|Generator|^(get )?Intl/.test(name);
  if (isForeign) return () => session.calls.ask(question);
  const position = LOCALE_AT(name);
  if (position !== undefined && args[position] === undefined) {
    return () => run(Object.assign([...args], { [position]: session.recording.body.locale }));
  }
  if (name !== FORMATS_NOW) return undefined;
  const formatDate = run(args) as (date: unknown) => string;
  return () => (date: unknown) => formatDate(date === undefined ? startOfCall(session, 'Intl.DateTimeFormat') : date);
}
