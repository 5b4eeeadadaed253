import { inspect, types } from 'node:util';
import { isObject } from '../../../recording/builtins.js';
import type { Difference } from '../../result.js';
import type { Session } from '../session.js';
import { readUnrecorded } from './unrecorded-members.js';

interface Read {
  name: string;
  /** It is certainly no plain data, so calling anything on it is an outside call. */
  outside: boolean;
  /** It is a property of something from outside, and so is unlikely to be own code. */
  isOfOutside?: boolean;
  where: Difference['where'];
  why: string | undefined;
}

const DATA_TYPES: object[] = [String, Array, Number, Date, Map, Set, RegExp].map((type) => type.prototype);

/** Whether a method of this name may be one of plain data, whose result the engine would compute. */
export const isDataMethod = (key: string): boolean => DATA_TYPES.some((type) => key in type);

/** What a phantom does when the code uses it. */
export interface Uses {
  /** The code must know its value. */
  fail(): never;
  get(key: string): unknown;
  call(op: 'call' | 'new', self: unknown, args: unknown[]): unknown;
  /** Whether the code may assign to its properties, which is then lost. */
  takesWrites?: boolean;
}

/**
 * Stands for a value that the recording does not hold. Changed code often reads one only to call it, and that is
 * a new outside call, which can be named. Any other use makes the replay incomplete, whatever happens next.
 */
export class Phantoms {
  private readonly uses = new WeakMap<object, Uses>();
  /** For a phantom that cannot be the cause of an error unseen: not a property of another, which may be undefined. */
  private readonly excusable = new WeakMap<object, Read>();
  private readonly unanswered = new Set<Read>();

  constructor(private readonly session: Session) {}

  has(value: unknown): boolean {
    return isObject(value) && this.uses.has(value);
  }

  /** The code is about to decide on a value. */
  need<T>(value: T): T {
    if (isObject(value) && !this.session.busy) this.uses.get(value)?.fail();
    return value;
  }

  /** `dormant` is for a value that is put in place before any code has read it. */
  make(name: string, outside: boolean, why?: string, dormant = this.session.busy): object {
    const { session } = this;
    if (!dormant) session.assumptions.packages.checkReach();
    if (session.declaring && !dormant) session.stop(outside ? 'new-call' : 'unrecorded', `it needs ${name}`);
    const read: Read = { name, outside, why, where: dormant ? undefined : session.here() };
    if (!dormant && !session.ended && !session.hasEnded()) this.unanswered.add(read);
    const phantom = this.link(read, name);
    this.excusable.set(phantom, read);
    return phantom;
  }

  /** For a property of a handle or of a package. */
  makeMember(name: string): object {
    const phantom = this.make(name, false);
    (this.excusable.get(phantom) as Read).isOfOutside = true;
    return phantom;
  }

  /** What the code gets for a property that the recorded call did not read. `name` is that of its holder. */
  member(receiver: object, key: PropertyKey, name: string): unknown {
    return readUnrecorded(this.session, receiver, key, name);
  }

  private link(read: Read, name: string, key?: string): object {
    const { session } = this;
    const fail = (): never => {
      this.unanswered.delete(read);
      return session.stop('unrecorded', messageOf(read), read.where && { where: read.where });
    };
    return this.create(`[not recorded: ${name}]`, {
      fail,
      get: (next) => {
        if (next === 'then' || next === 'toJSON' || session.failure.recorded.isNamedByCause(next)) return fail();
        if (!session.ended) this.unanswered.add(read);
        return this.link(read, `${name}.${next}`, next);
      },
      call: (op, self, args) => {
        const mayBeData = !read.outside && key !== undefined && isDataMethod(key);
        // To skip own code could be to skip the bug.
        const mayBeOwn = !read.outside && !read.isOfOutside && session.failure.recorded.hasFailed;
        if (mayBeData || mayBeOwn) fail();
        this.unanswered.delete(read);
        return session.calls.ask({ op, target: undefined, self, args, name });
      },
    });
  }

  /** A value of which nothing is known. It is inert while the engine looks at it. */
  create(text: string, uses: Uses): object {
    const { session } = this;
    const unless =
      <T>(quiet: T) =>
      (): T =>
        session.busy ? quiet : uses.fail();
    const target = Object.assign(session.world.standIns.functionShell(), { [inspect.custom]: () => text });
    const phantom: object = new Proxy(target, {
      get: (_, key) => {
        if (session.busy && (!session.looking || typeof key === 'symbol')) return Reflect.get(target, key);
        if (key === 'call' || key === 'apply' || key === 'bind') return Function.prototype[key];
        return typeof key === 'symbol' ? uses.fail() : uses.get(key);
      },
      apply: (_, self, args) =>
        session.looking
          ? uses.fail()
          : session.busy
            ? undefined
            : uses.call('call', session.variables.receiver(self), args),
      construct: (_, args) => (session.busy ? phantom : (uses.call('new', undefined, args) as object)),
      set: () => uses.takesWrites || unless(true)(),
      has: unless(false),
      deleteProperty: unless(true),
      ownKeys: unless([]),
    });
    this.uses.set(phantom, uses);
    return phantom;
  }

  /** These values are about to be given to a call that has no recorded answer, and so need not be known. */
  excuse(values: unknown[]): void {
    const seen = new Set(values);
    for (const value of seen) {
      if (!isObject(value) || seen.size > 1000 || this.unanswered.size === 0) continue;
      const read = this.excusable.get(value);
      if (read) this.unanswered.delete(read);
      else if (!types.isProxy(value) && !ArrayBuffer.isView(value)) {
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
