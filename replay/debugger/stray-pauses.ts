import { END_OF_REPLAY_URL } from './end-of-replay.js';
import type { Message } from './message.js';

type Step = 'Debugger.stepInto' | 'Debugger.stepOut' | 'Debugger.resume';

const STEP_AFTER = new Map<string | undefined, Step>([
  ['Debugger.stepInto', 'Debugger.stepInto'],
  ['Debugger.pause', 'Debugger.stepInto'],
  ['Debugger.stepOver', 'Debugger.stepOut'],
  ['Debugger.stepOut', 'Debugger.stepOut'],
]);

/**
 * Blackbox patterns miss scripts that have no URL, those that Node runs before its inspector exists, and the
 * engine's wrappers within the user's scripts. A step that ends in one of them is taken further, and the client
 * never hears of the pause.
 */
export class StrayPauses {
  readonly #hidden: RegExp;
  readonly #visibleScripts = new Set<string | undefined>();
  #endOfReplay: string | undefined;
  #step: Step | undefined;
  #isStray = false;

  constructor(hiddenScripts: string[]) {
    this.#hidden = new RegExp(hiddenScripts.join('|'));
  }

  noteRequest({ method }: Message): void {
    this.#step = method === 'Debugger.resume' ? undefined : (STEP_AFTER.get(method) ?? this.#step);
  }

  /** Whether an event of the inspector's reaches the client, or which step to take instead. */
  judge({ method, params = {} }: Message): 'pass' | 'drop' | Step {
    if (method === 'Debugger.scriptParsed' && params.url === END_OF_REPLAY_URL) {
      this.#endOfReplay = params.scriptId;
      return 'drop';
    }
    if (method === 'Debugger.scriptParsed' && !this.#hidden.test(params.url ?? '')) {
      this.#visibleScripts.add(params.scriptId);
    }
    if (method === 'Debugger.resumed' && this.#isStray) return 'drop';
    if (method !== 'Debugger.paused') return 'pass';
    const frame = params.callFrames?.[0];
    const script = frame?.location.scriptId;
    // The engine's functions around the user's begin left of the first column.
    const isVisible = this.#visibleScripts.has(script) && (frame?.functionLocation?.columnNumber ?? 0) >= 0;
    const endsStep = (params.reason === 'step' || params.reason === 'other') && !params.hitBreakpoints?.length;
    let step = endsStep && !isVisible ? this.#step : undefined;
    if (script === this.#endOfReplay) step = 'Debugger.resume';
    this.#isStray = step !== undefined;
    return step ?? 'pass';
  }
}
