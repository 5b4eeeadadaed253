import type { Debugger, Runtime } from 'node:inspector';
import type { Moment } from '../engine/looking/cause.js';
import type { Position } from '../process/protocol.js';
import { CAUSE_URL, END_OF_REPLAY_URL } from './names.js';
import type { Scripts } from './scripts.js';
import type { Upstream } from './upstream.js';

type Paused = Debugger.PausedEventDataType;
type Step = 'Debugger.stepInto' | 'Debugger.stepOut' | 'Debugger.resume';

const STEP_AFTER = new Map<string | undefined, Step>([
  ['Debugger.stepInto', 'Debugger.stepInto'],
  ['Debugger.pause', 'Debugger.stepInto'],
  ['Debugger.stepOver', 'Debugger.stepOut'],
  ['Debugger.stepOut', 'Debugger.stepOut'],
]);

/** Makes the relay's own pauses, at the first statement and at the cause, and judges which pauses a client hears of. */
export class Pauses {
  /** The relay's own scripts, by id. */
  readonly #markers = new Map<string, string>();
  #step: Step | undefined;
  #entryBreakpoint: string | undefined;
  #cause: Moment | undefined;
  #throwsSeen = 0;
  /** On which exceptions the client wants to pause. */
  #wanted = 'none';

  constructor(
    private readonly upstream: Upstream,
    private readonly scripts: Scripts,
  ) {}

  /** Gives whether the script is one in which the relay has the replay stop. */
  noteScript({ scriptId, url }: Debugger.ScriptParsedEventDataType): boolean {
    if (url === CAUSE_URL || url === END_OF_REPLAY_URL) this.#markers.set(scriptId, url);
    return this.#markers.has(scriptId);
  }

  noteRequest(method: string | undefined): void {
    this.#step = method === 'Debugger.resume' ? undefined : (STEP_AFTER.get(method) ?? this.#step);
  }

  async arm(entry: Position | undefined, cause: Moment | undefined): Promise<void> {
    this.#removeEntryBreakpoint();
    this.#cause = cause;
    this.#throwsSeen = 0;
    await this.pauseOnExceptions();
    if (!entry) return;
    // By hash, as V8 refuses a second breakpoint with the script and position of one of the user's.
    const params = { scriptHash: entry.hash, lineNumber: entry.line, columnNumber: entry.column };
    const placed = await this.upstream.request<{ breakpointId: string }>('Debugger.setBreakpointByUrl', params);
    this.#entryBreakpoint = placed?.breakpointId;
  }

  pauseOnExceptions(wanted = this.#wanted): Promise<unknown> {
    this.#wanted = wanted;
    const state = this.#cause?.kind === 'thrown' ? 'all' : wanted;
    return this.upstream.send('Debugger.setPauseOnExceptions', { state });
  }

  /** Gives the step to take where the client is not to hear of the pause. Otherwise it leaves the user's frames in it. */
  judge(pause: Paused): Step | undefined {
    const { callFrames, reason, hitBreakpoints = [] } = pause;
    const marker = this.#markers.get(callFrames[0]?.location.scriptId);
    // The breakpoints of the new script have been sent, and a step that was under way goes on.
    if (reason === 'instrumentation' || marker === END_OF_REPLAY_URL) return 'Debugger.resume';
    const frames = callFrames.filter((frame) => this.#isUsers(frame));
    if (reason === 'exception' || reason === 'promiseRejection') {
      if (!this.#isWantedThrow(pause)) return 'Debugger.resume';
    } else if (marker === CAUSE_URL && this.#cause && frames.length > 0) {
      // The constructors of the user's own error class are above the frame that makes the error.
      const line = this.#cause.where?.line;
      const maker = frames.findIndex(({ location }) => this.scripts.shown(location).lineNumber + 1 === line);
      frames.splice(0, Math.max(0, maker));
      this.#cause = undefined;
    } else if (frames[0] !== callFrames[0]) {
      // Blackbox patterns miss scripts that have no URL, those that Node runs before its inspector exists, and the
      // engine's wrappers within the user's scripts.
      return this.#step ?? 'Debugger.resume';
    }
    if (frames.length === 0) return 'Debugger.resume';
    pause.callFrames = frames;
    pause.asyncStackTrace = this.#usersPartOf(pause.asyncStackTrace);
    pause.hitBreakpoints = hitBreakpoints.filter((id) => id !== this.#entryBreakpoint);
    if (pause.hitBreakpoints.length < hitBreakpoints.length) this.#removeEntryBreakpoint();
    return undefined;
  }

  /** The engine's functions around the user's begin left of the first column. */
  #isUsers({ location, functionLocation }: Debugger.CallFrame): boolean {
    return this.scripts.all.has(location.scriptId) && (functionLocation?.columnNumber ?? 0) >= 0;
  }

  #usersPartOf(trace: Runtime.StackTrace | undefined): Runtime.StackTrace | undefined {
    if (!trace) return undefined;
    const callFrames = trace.callFrames.filter(({ scriptId }) => this.scripts.all.has(scriptId));
    const parent = this.#usersPartOf(trace.parent);
    return callFrames.length > 0 ? { ...trace, callFrames, parent } : parent;
  }

  #isWantedThrow({ callFrames, data }: Paused): boolean {
    const cause = this.#cause;
    if (cause?.kind !== 'thrown') return true;
    const { scriptId, lineNumber, columnNumber } = callFrames[0]?.location ?? {};
    const isThere =
      this.scripts.all.get(scriptId)?.hash === cause.hash && lineNumber === cause.line && columnNumber === cause.column;
    if (isThere && ++this.#throwsSeen === cause.nth) {
      this.#cause = undefined;
      void this.pauseOnExceptions();
      return true;
    }
    const kind = (data as { uncaught?: boolean } | undefined)?.uncaught ? 'uncaught' : 'caught';
    // To resume would lose a step that is under way.
    return this.#wanted === 'all' || this.#wanted === kind || this.#step !== undefined;
  }

  #removeEntryBreakpoint(): void {
    const breakpointId = this.#entryBreakpoint;
    this.#entryBreakpoint = undefined;
    if (breakpointId) void this.upstream.send('Debugger.removeBreakpoint', { breakpointId });
  }
}
