// How the leading thread passes edits and requests on to the workers.
import { BroadcastChannel } from 'node:worker_threads';
import type { Written } from '../dump-output.js';
import { reasonOf } from '../log.js';
import type { ProcessState } from '../process-state.js';
import type { ThreadAgent } from '../thread-agent.js';
import { setTimeout } from '../timers.js';

// The slots of `ProcessState.threads`.
const EDITION = 0;
const FOLLOWERS = 1;
/** A worker that is busy answers late, and one that was terminated never does. */
const PATIENCE_MS = 500;

type Message =
  | { type: 'edit'; state: ProcessState }
  | { type: 'missed-edit' }
  | { type: 'dump' }
  | { type: 'dumped'; written: Written };

function connect({ state, log }: ThreadAgent, listener: (message: Message) => void): (message: Message) => void {
  const channel = new BroadcastChannel(`seam-agent:control:${state.leader}`);
  channel.onmessage = (event) => {
    try {
      listener((event as MessageEvent).data);
    } catch (error) {
      log.warn(`live control failed: ${reasonOf(error)}`);
    }
  };
  channel.unref();
  return (message) => channel.postMessage(message);
}

/** In a worker. Gives the function to call as it ends. */
export function followLeader(agent: ThreadAgent): () => void {
  const { threads, edition } = agent.state;
  const post = connect(agent, (message) => {
    if (message.type === 'edit' && message.state.edition > agent.state.edition) agent.adopt(message.state);
    if (message.type === 'dump') post({ type: 'dumped', written: agent.keeper.writeWindows() });
  });
  Atomics.add(threads, FOLLOWERS, 1);
  // The file was edited between `new Worker` and now.
  if (Atomics.load(threads, EDITION) > edition) post({ type: 'missed-edit' });
  return () => void Atomics.sub(threads, FOLLOWERS, 1);
}

/** In the leading thread. */
export class Followers {
  readonly #agent: ThreadAgent;
  readonly #collectors = new Set<(written: Written) => void>();
  #send: ((message: Message) => void) | undefined;

  constructor(agent: ThreadAgent) {
    this.#agent = agent;
  }

  announceEdit(): void {
    const { state } = this.#agent;
    this.#open();
    Atomics.store(state.threads, EDITION, state.edition);
    this.#send?.({ type: 'edit', state });
  }

  /** Has every worker write its windows. `done` gets what those that answered in time wrote. */
  dump(done: (written: Written[]) => void): void {
    const count = Atomics.load(this.#agent.state.threads, FOLLOWERS);
    const answers: Written[] = [];
    const finish = (): unknown => this.#collectors.delete(collect) && done(answers);
    const collect = (written: Written): unknown => answers.push(written) === count && finish();
    this.#collectors.add(collect);
    if (count <= 0) {
      finish();
      return;
    }
    this.#open();
    this.#send?.({ type: 'dump' });
    setTimeout(finish, PATIENCE_MS).unref();
  }

  #open(): void {
    this.#send ??= connect(this.#agent, (message) => {
      if (message.type === 'missed-edit') this.announceEdit();
      if (message.type === 'dumped') for (const collect of this.#collectors) collect(message.written);
    });
  }
}
