import { describeEvent } from '../../recording/describe.js';
import type { Recording } from '../../recording/recording.js';
import type { Thing } from '../../recording/things.js';
import { ignoring, type Leniency } from '../likeness.js';
import type { Difference, Print, ReplayRequest } from '../result.js';
import { Assumptions } from './assume/index.js';
import { Calls } from './calls.js';
import type { Ending } from './ending.js';
import { FailureWatch } from './failure/watch.js';
import { Halt, Undecidable } from './halt.js';
import { placeOfResult } from './places.js';
import { Probes } from './probes.js';
import { Program } from './program.js';
import { outsideReplay } from './realm.js';
import { callSites, whereOf } from './stacks.js';
import { Timeline } from './timeline.js';
import { Amendments } from './world/amendments.js';
import { Functions } from './world/functions.js';
import { Phantoms } from './world/phantoms.js';
import { Variables } from './world/variables.js';
import { World } from './world/world.js';

const EVENTS_BEFORE = 5;
const MOST_DIFFERENCES = 20;

/** A replay in the user's own process, with a function of theirs that runs as it is. Nothing is impersonated. */
export interface Direct {
  subject(...args: never[]): unknown;
  /** The real object for a thing whose type or class the user has registered. */
  revive(thing: number): object | undefined;
  /** What `encode` takes for a value of a registered type, as the call left it. */
  lastOf(thing: Thing): object | undefined;
  encode: Leniency['encode'];
  /** Is told how the function ended. */
  ended(ending: Ending): void;
}

/** One replay of one recording. */
export class Session {
  readonly differences: Difference[] = [];
  readonly notes = new Set<string>();
  /** The events that have been replayed, in the order of this run. */
  readonly history: number[] = [];
  readonly program = new Program(this);
  readonly phantoms = new Phantoms(this);
  readonly amendments = new Amendments(this);
  readonly probes = new Probes(this);
  readonly leniency: Leniency;
  /** The user's judgement of a result. */
  comparator: ((recorded: unknown, actual: unknown) => unknown) | undefined;
  readonly world: World;
  readonly variables: Variables;
  readonly functions: Functions;
  readonly calls: Calls;
  readonly timeline: Timeline;
  readonly assumptions: Assumptions;
  readonly failure: FailureWatch;
  /** Nothing that the code does from here on counts. */
  ended = false;
  /** It ended because it could not go on. */
  halted = false;
  /** The engine is looking at values. That consumes no event, and what is unknown reads as undefined. */
  busy = false;
  /** A person is looking at the paused code, through a debugger. The engine is `busy` meanwhile. */
  looking = false;
  /** Runs work that loads or compiles code, whose time is not the replayed code's. */
  preparing: <T>(work: () => T) => T = (work) => work();
  /** A declaration is being evaluated from the source, where no outside call can be answered. */
  declaring = false;
  /** Whether the recorded call has ended, as it has a moment before the engine hears of it. */
  hasEnded: () => boolean = () => false;

  constructor(
    readonly recording: Recording,
    readonly request: ReplayRequest,
    readonly print: Print,
    readonly direct?: Direct,
  ) {
    const { ignore, by } = request.comparing ?? {};
    this.leniency = { isIgnored: ignoring(ignore), byFields: by === 'fields', encode: direct?.encode };
    this.world = new World(this);
    this.variables = new Variables(this);
    this.functions = new Functions(this);
    this.calls = new Calls(this);
    this.timeline = new Timeline(this);
    this.assumptions = new Assumptions(this);
    this.failure = new FailureWatch(this);
  }

  quietly<T>(work: () => T): T {
    const { busy } = this;
    this.busy = true;
    try {
      return work();
    } finally {
      this.busy = busy;
    }
  }

  /** Evaluates a declaration. */
  declare<T>(work: () => T): T {
    const { declaring, busy } = this;
    this.declaring = true;
    this.busy = false;
    try {
      return work();
    } finally {
      this.declaring = declaring;
      this.busy = busy;
    }
  }

  here(): Difference['where'] {
    return this.quietly(() => whereOf(callSites()));
  }

  /** What follows a read that the recording could not answer proves nothing, so that read is reported instead. */
  report(kind: Difference['kind'], message: string, details: Partial<Difference> = {}): void {
    const unanswered = this.phantoms.takeUnanswered();
    if (unanswered) this.add(unanswered);
    const doubtful = this.differences.some((each) => each.kind === 'unrecorded');
    if (!doubtful) this.add({ kind, message, ...details });
  }

  add(difference: Omit<Difference, 'before'>): void {
    if (this.differences.length >= MOST_DIFFERENCES) return;
    const { body } = this.recording;
    const before = outsideReplay(() => this.history.slice(-EVENTS_BEFORE).map((index) => describeEvent(body, index)));
    const where = difference.where ?? this.here() ?? this.quietly(() => placeOfResult(this, false));
    this.differences.push({ ...difference, where, before });
  }

  /** Reports why the code cannot go on, and stops it. */
  stop(kind: Difference['kind'], message: string, details: Partial<Difference> = {}): never {
    this.assumptions.packages.checkStop();
    if (this.declaring) throw new Undecidable(message, kind !== 'unrecorded' && kind !== 'source');
    // Work that the call left running goes on for a moment after its end, where the recording has stopped.
    if (!this.ended && !this.busy && !this.hasEnded()) {
      this.report(kind, message, { where: this.here(), ...details });
      this.ended = this.halted = true;
    }
    throw new Halt(message);
  }

  checkRunning(): void {
    if (this.ended && !this.busy && !this.declaring) throw new Halt('the replay has ended');
  }
}
