import type { DebugState } from '../api/index.js';
import { messageOf } from '../error.js';
import type { Library } from '../list/library.js';
import type { Debuggee, Surroundings } from '../surroundings.js';
import { Output, replayedOf, replayOn } from './replays.js';

/** One replay at a time under a debugger, which can stay attached from one to the next. */
export class Debugging {
  state: DebugState | null = null;
  readonly #library: Library;
  readonly #surroundings: Surroundings;
  #listening: Promise<{ debuggee: Debuggee; url: string }> | undefined;
  #output = new Output();
  #current = new AbortController();

  constructor(library: Library, surroundings: Surroundings) {
    this.#library = library;
    this.#surroundings = surroundings;
  }

  async start(id: string): Promise<DebugState> {
    await this.#library.find(id);
    this.#listening ??= this.#listen();
    const { debuggee, url } = await this.#listening;
    this.#current.abort();
    if (this.state?.phase === 'running') debuggee.replayer.interrupt();
    this.#current = new AbortController();
    this.#output = new Output();
    this.state = { id, url, phase: 'waiting' };
    void this.#replay(debuggee, this.state, this.#current.signal);
    return this.state;
  }

  async stop(): Promise<void> {
    const listening = this.#listening;
    this.#current.abort();
    this.#listening = undefined;
    this.state = null;
    await (await listening?.catch(() => undefined))?.debuggee.close();
  }

  async #listen(): Promise<{ debuggee: Debuggee; url: string }> {
    const debuggee = this.#surroundings.newDebuggee({ print: (...args) => this.#output.print(...args) });
    try {
      return { debuggee, url: await debuggee.listen(this.#surroundings.debugAddress) };
    } catch (error) {
      this.#listening = undefined;
      await debuggee.close();
      throw error;
    }
  }

  async #replay(debuggee: Debuggee, state: DebugState, signal: AbortSignal): Promise<void> {
    const { root, asRecorded } = this.#surroundings;
    try {
      await debuggee.waitForClient(Infinity, signal);
      if (signal.aborted) return;
      state.phase = 'running';
      const result = await replayOn(debuggee.replayer, this.#library, state.id, { root, asRecorded, debug: 'break' });
      state.replayed = result && replayedOf(await this.#library.find(state.id), result, this.#output.text);
    } catch (error) {
      state.problem = messageOf(error);
    }
    state.phase = 'ended';
  }
}
