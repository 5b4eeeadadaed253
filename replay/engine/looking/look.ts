import inspector from 'node:inspector';
import { promiseHooks } from 'node:v8';
import { isObject } from '../../../recording/builtins.js';
import type { Question } from '../calls.js';
import { whenSettled } from '../ending.js';
import { currentTenant, type Tenant } from '../realm.js';
import { renderCall } from '../render.js';
import type { Session } from '../session.js';
import { entryReader, laterProperties, recordedAnswer } from './recorded.js';
import { Replacements } from './replacements.js';
import { viewOf } from './views.js';

/** Its stack would hold nothing but the engine. */
function notRecorded(message: string): never {
  throw Object.assign(new Error(message), { name: 'NotRecorded', stack: `NotRecorded: ${message}` });
}

/**
 * A person's looks at a paused replay. During one, no event is used up and nothing is reported. What the recording
 * holds is given, and what it lacks is an error.
 */
export class Looks {
  private readonly open: Replacements[] = [];
  /** The promises that a look made. Their jobs run after it, and are looks too. */
  private readonly promises = new WeakSet<object>();
  private stopFollowing: (() => void) | undefined;
  private readonly tenant = currentTenant() as Tenant;

  constructor(private readonly session: Session) {}

  /** A debugger that only draws values is not `asking`: to it, as to the engine, what is unknown is undefined. */
  begin(asking: boolean): void {
    const { session } = this;
    const { assumptions, failure } = session;
    const { isInUse } = assumptions.packages;
    const look = new Replacements();
    this.open.push(look);
    for (const part of [session, failure, assumptions, assumptions.clock, assumptions.random]) look.keep(part);
    look.later(() => Object.assign(assumptions.packages, { isInUse }));
    Object.assign(session, { busy: true, looking: asking, declaring: false });
    if (this.open.length > 1) return;
    this.exemptEngine(look);
    this.answerFromRecording(look);
    this.forgetDeclarations(look);
    this.answerBuiltins(look);
    look.replace(session.timeline, 'deliverDue', () => () => {});
    if (asking) this.followPromises(look);
  }

  end(): void {
    this.open.pop()?.undo();
  }

  /** The replay has ended. */
  close(): void {
    while (this.open.length > 0) this.end();
    this.stopFollowing?.();
  }

  private followPromises(look: Replacements): void {
    const made: Promise<unknown>[] = [];
    const stop = promiseHooks.onInit((promise) => this.session.looking && made.push(promise));
    look.later(() => {
      stop();
      for (const promise of made) {
        this.promises.add(promise);
        // An unhandled rejection would count as the replayed code's.
        whenSettled(promise, () => {});
      }
      if (made.length === 0) return;
      this.stopFollowing ??= promiseHooks.createHook({
        before: (each) => this.promises.has(each) && this.begin(true),
        after: (each) => this.promises.has(each) && this.end(),
      }) as () => void;
    });
  }

  /** What the engine makes for a look stays, so it must be made as it is at any other time. */
  private exemptEngine(look: Replacements): void {
    const { session } = this;
    for (const key of ['quietly', 'declare'] as const) {
      look.replace(session, key, (original) => <T>(work: () => T): T => {
        const { looking } = session;
        session.looking = false;
        try {
          return original(work);
        } finally {
          session.looking = looking;
        }
      });
    }
  }

  private answerFromRecording(look: Replacements): void {
    const { session } = this;
    const { calls, phantoms, world } = session;
    /** The engine's own work within a look keeps the usual way. */
    const ifLooking =
      <A extends unknown[], R>(instead: (...args: NoInfer<A>) => NoInfer<R>) =>
      (original: (...args: A) => R) =>
      (...args: A): R =>
        (session.looking ? instead : original)(...args);
    const ask = (question: Question): unknown => {
      const { op, name, args, self, target } = question;
      const ending = recordedAnswer(session, question);
      if (ending?.threw) throw ending.value;
      if (ending) return ending.value;
      const slot = world.slots.of(target);
      if (slot?.role === 'get' && isObject(self)) return phantoms.member(self, slot.key, name);
      const reader = entryReader(session, self, slot?.key);
      if (reader) return reader(args[0]);
      return notRecorded(`${op === 'call' || op === 'new' ? renderCall(session, name, args) : name} was not recorded`);
    };
    look.replace(calls, 'ask', ifLooking(ask));
    look.replace(
      calls,
      'refuse',
      ifLooking(({ name }) => notRecorded(`${name} was not recorded`)),
    );
    look.replace(phantoms, 'member', (original) => (receiver, key, name) => {
      if (!session.looking) return original(receiver, key, name);
      const read = laterProperties(session, receiver).get(key as string);
      return read ? read() : (entryReader(session, receiver, key) ?? original(receiver, key, name));
    });
    look.replace(
      phantoms,
      'make',
      ifLooking((...[name]) => notRecorded(`${name} was not recorded`)),
    );
    look.replace(
      session,
      'stop',
      ifLooking((...[, message]) => notRecorded(message)),
    );
    look.replace(
      this.tenant,
      'refuse',
      ifLooking((...[name]) => notRecorded(`${name} would reach the outside`)),
    );
    // A collection checks its keys only while the engine is not busy.
    look.replace(world.collections, 'use', (original) => (...args) => {
      const { busy } = session;
      session.busy = busy && !session.looking;
      try {
        return original(...args);
      } finally {
        session.busy = busy;
      }
    });
  }

  /** A variable that a look takes from its declaration may get another value by the time that the code reads it. */
  private forgetDeclarations(look: Replacements): void {
    const { variables } = this.session;
    look.replace(variables.declarations, 'valueOf', (original) => (place, binding, cell) => {
      const { holder, name, fromSource } = cell;
      const unread = Reflect.getOwnPropertyDescriptor(holder, name) as PropertyDescriptor;
      look.later(() => {
        const isRecorded = variables.fact(cell.scope, cell.key) !== undefined && !cell.fromSource;
        if (isRecorded || cell.wasAssigned) return;
        Reflect.defineProperty(holder, name, unread);
        Object.assign(cell, { isKnown: false, fromSource });
      });
      return original(place, binding, cell);
    });
  }

  /** The clock shows the recorded time, and the console is the debugger's: a logpoint is a call of `console.log`. */
  private answerBuiltins(look: Replacements): void {
    const { session } = this;
    look.replace(this.tenant, 'decide', (original) => (call) => {
      const { name } = call.builtin;
      if (!session.looking) return original(call);
      const now = (): number => session.quietly(() => session.assumptions.clock.now());
      if (name === 'Date.now') return now;
      if (name === 'Date' && call.newTarget && call.args.length === 0) return () => call.run([now()]);
      const method = /^console\.(\w+)$/.exec(name)?.[1];
      if (method === undefined) return original(call);
      const print = Reflect.get(inspector.console, method) as ((...args: unknown[]) => void) | undefined;
      return () => session.quietly(() => print?.(...call.args.map((arg) => viewOf(session, arg))));
    });
  }
}
