import type { Listed, Store } from '../../recording/store/store.js';
import { hasFailed, type Verified, verifyRecordings } from '../../replay/verify/verification.js';
import type { VerifyState } from '../api/index.js';
import type { Filter } from '../api/list.js';
import { messageOf } from '../error.js';
import { matchesOf } from '../list/filter.js';
import type { Library } from '../list/library.js';
import { rowOf } from '../list/rows.js';
import { replayedOf } from './replays.js';

const FAILURES_KEPT = 100;

/** The latest run of "verify all". It goes on whether or not a page is watching. */
export class Verifying {
  state: VerifyState | null = null;
  readonly #library: Library;
  readonly #root: string;
  #current = new AbortController();

  constructor(library: Library, root: string) {
    this.#library = library;
    this.#root = root;
  }

  async start(filter: Filter): Promise<VerifyState> {
    const { entries } = await matchesOf(this.#library, filter);
    const chosen = entries.filter(({ summary }) => !summary.http?.proxied).reverse();
    const counts = { planned: chosen.length, skipped: entries.length - chosen.length, passed: 0, failed: 0 };
    this.stop();
    this.#current = new AbortController();
    this.state = { ...counts, isRunning: true, failures: [], reach: [] };
    void this.#run(this.#library.store, chosen, this.state);
    return this.state;
  }

  stop(): void {
    this.#current.abort();
  }

  async #run(store: Store, chosen: Listed[], state: VerifyState): Promise<void> {
    const { signal } = this.#current;
    const onResult = (verified: Verified): void => {
      if (!hasFailed(verified)) state.passed++;
      else if (state.failed++ < FAILURES_KEPT) {
        const { entry, result, output } = verified;
        state.failures.push({ row: rowOf(entry), replayed: replayedOf(entry, result, output) });
      }
    };
    try {
      // So that a database's bodies come in their turn, and the run finds them there.
      await this.#library.fetch(chosen);
      const request = { root: this.#root, asRecorded: false, brief: true };
      const { reach, durationMs } = await verifyRecordings(store, chosen, { request, onResult, signal });
      Object.assign(state, { reach, durationMs });
    } catch (error) {
      state.problem = messageOf(error);
    }
    state.isRunning = false;
  }
}
