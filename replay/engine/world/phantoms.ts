import { inspect, types } from 'node:util';
import { isObject } from '../../../recording/builtins.js';
import { step } from '../../likeness.js';
import type { Difference } from '../../result.js';
import type { Session } from '../session.js';

interface Read {
  name: string;
  /** It is certainly no plain data, so calling anything on it is an outside call. */
  outside: boolean;
  where: Difference['where'];
  why: string | undefined;
}

const DATA_TYPES: object[] = [String, Array, Number, Date, Map, Set, RegExp].map((type) => type.prototype);

/**
 * Stands for a value that the recording does not hold. Changed code often reads one only to call it, and that is
 * a new outside call, which can be named. Any other use makes the replay incomplete, whatever happens next.
 */
export class Phantoms {
  private readonly reads = new WeakMap<object, Read>();
  private readonly unanswered = new Set<Read>();

  constructor(private readonly session: Session) {}

  has(value: unknown): boolean {
    return isObject(value) && this.reads.has(value);
  }

  /** `dormant` is for a value that is put in place before any code has read it. */
  make(name: string, outside: boolean, why?: string, dormant = this.session.busy): object {
    const { session } = this;
    if (session.declaring && !dormant) session.stop(outside ? 'new-call' : 'unrecorded', `it needs ${name}`);
    const read: Read = { name, outside, why, where: dormant ? undefined : session.here() };
    if (!dormant && !session.ended && !session.hasEnded()) this.unanswered.add(read);
    return this.link(read, name, 0);
  }

  /** What the code gets for a property that the recorded call did not read. `name` is that of its holder. */
  member(receiver: object, key: PropertyKey, name: string): unknown {
    const { world } = this.session;
    const owner = world.idOf(receiver);
    return this.make(step(owner === undefined ? name : world.nameOf(owner), key), false);
  }

  private link(read: Read, name: string, links: number, key = ''): object {
    const { session } = this;
    const fail = (): never => {
      this.unanswered.delete(read);
      return session.stop('unrecorded', messageOf(read), read.where && { where: read.where });
    };
    const call = (op: 'call' | 'new', args: unknown[]): never => {
      const mayBeData = !read.outside && links > 0 && DATA_TYPES.some((type) => key in type);
      if (mayBeData && !session.calls.isPastFailure()) fail();
      this.unanswered.delete(read);
      return session.calls.refuse({
        op,
        target: undefined,
        self: undefined,
        args,
        name: op === 'new' ? `new ${name}` : name,
      });
    };
    const unless =
      <T>(quiet: T) =>
      (): T =>
        session.busy ? quiet : fail();
    const target = Object.assign(session.world.standIns.functionShell(), {
      [inspect.custom]: () => `[not recorded: ${name}]`,
    });
    const phantom = new Proxy(target, {
      get: (_, next) => {
        if (session.busy) return Reflect.get(target, next);
        if (typeof next === 'symbol' || next === 'then' || next === 'toJSON') return fail();
        if (!session.ended) this.unanswered.add(read);
        return this.link(read, `${name}.${next}`, links + 1, next);
      },
      apply: (_, __, args) => call('call', args),
      construct: (_, args) => call('new', args),
      set: unless(true),
      has: unless(false),
      deleteProperty: unless(true),
      ownKeys: unless([]),
    });
    this.reads.set(phantom, read);
    return phantom;
  }

  /** These values are about to be given to a call that cannot be answered anyway. */
  excuse(values: unknown[]): void {
    const seen = new Set(values);
    for (const value of seen) {
      if (!isObject(value) || seen.size > 1000) continue;
      const read = this.reads.get(value);
      if (read) this.unanswered.delete(read);
      else if (!types.isProxy(value)) {
        for (const key of Object.keys(value)) seen.add(Reflect.getOwnPropertyDescriptor(value, key)?.value);
      }
    }
  }

  takeUnanswered(): Omit<Difference, 'before'> | undefined {
    const [first] = this.unanswered;
    this.unanswered.clear();
    return first && { kind: 'unrecorded', message: messageOf(first), where: first.where };
  }
}

function messageOf({ name, why }: Read): string {
  return `It needs ${name}, which the recording does not hold${why ? `: ${why}` : ''}.`;
}
