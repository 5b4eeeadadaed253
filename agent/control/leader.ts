import { parseRuleFile, RuleFileError, readText } from '../config/rule-file.js';
import { reasonOf } from '../log.js';
import type { ThreadAgent } from '../thread-agent.js';
import { now } from '../timers.js';
import { FileWatch } from './file-watch.js';
import { OwnMailbox } from './own-mailbox.js';
import { type AgentStatus, type DumpAnswer, statusOf } from './status.js';
import { Followers } from './threads.js';

/** How often the card is renewed, or a mailbox that could not be made is tried again. */
const RENEW_MS = 60_000;

/** In the thread that read the rule file: follows its edits, and answers `status` and `dump`. */
export class Leader {
  readonly #agent: ThreadAgent;
  readonly #watch: FileWatch;
  readonly #followers: Followers;
  #text: string | undefined;
  #problem: string | undefined;
  #mailbox: OwnMailbox | undefined;
  #renewAt = 0;

  constructor(agent: ThreadAgent) {
    const { ruleFile, mistake } = agent.state;
    this.#agent = agent;
    this.#watch = new FileWatch(ruleFile.path);
    this.#followers = new Followers(agent);
    this.#text = ruleFile.text;
    this.#problem = mistake;
  }

  /** `isWithinCall` says that the event loop is not turning, and that the recorder is entering a function. */
  tick(isWithinCall: boolean): void {
    if (!isWithinCall && this.#watch.hasSettled()) this.#reload();
    this.#serve(isWithinCall);
  }

  stop(): void {
    this.#mailbox?.remove();
  }

  #reload(): void {
    const agent = this.#agent;
    const { path, root, environment } = agent.state.ruleFile;
    const before = this.#text;
    this.#text = undefined;
    try {
      this.#text = readText(path);
      if (this.#text === before) return;
      const edited = parseRuleFile({ path, root, environment, text: this.#text });
      const { editedState, needingRestart } = require('./edit.js') as typeof import('./edit.js');
      agent.adopt(editedState(agent.state, edited));
      this.#followers.announceEdit();
      const { length } = agent.state.rules;
      const late = needingRestart(agent, edited);
      this.#problem =
        late.length > 0 ? `restart the app for these changes to take effect: ${late.join(', ')}` : undefined;
      agent.log.info(`reloaded ${path}: ${length} ${length === 1 ? 'rule' : 'rules'}`);
    } catch (error) {
      this.#problem = `the old rules stay in effect: ${error instanceof RuleFileError ? error.summary : reasonOf(error)}`;
    }
    // Not `warn`, which would pass over the same mistake when it is made again.
    if (this.#problem) agent.log.info(`warning: ${this.#problem}`);
  }

  #status(): AgentStatus {
    return statusOf(this.#agent, this.#problem);
  }

  #serve(isWithinCall: boolean): void {
    try {
      if (now() >= this.#renewAt) {
        this.#renewAt = now() + RENEW_MS;
        if (this.#mailbox) this.#mailbox.publish(this.#status());
        else this.#mailbox = new OwnMailbox(this.#status());
      }
      for (const { token, request } of this.#mailbox?.collect() ?? []) {
        if (request === 'dump') this.#dump(token, isWithinCall);
        else this.#answer(token, this.#status());
      }
    } catch (error) {
      // A mailbox that a cleaner of /tmp has deleted is made again. Where none can be made, the app need not hear it.
      if (this.#mailbox) this.#renewAt = 0;
      else if (process.env.SEAM_STATUS_DIR) this.#agent.log.warn(`SEAM_STATUS_DIR cannot be used: ${codeOf(error)}`);
      this.#mailbox?.remove();
      this.#mailbox = undefined;
    }
  }

  #dump(token: string, isWithinCall: boolean): void {
    const { keeper, targets } = this.#agent;
    const lost = (): number =>
      targets.rules.reduce((sum, { tally }) => sum + tally.get('failure') + tally.get('diskBytes'), 0);
    const lostBefore = lost();
    const own = keeper.writeWindows();
    const reply = (others: DumpAnswer[]): void => {
      const all = [own, ...others];
      const count = lost() - lostBefore;
      this.#answer(token, {
        recordings: all.reduce((sum, { recordings }) => sum + recordings, 0),
        dumps: all.flatMap(({ dumps }) => dumps),
        problem: count > 0 ? `${count} could not be written: the agent's log says why` : undefined,
      });
    };
    // The workers' answers would wait for the event loop.
    if (isWithinCall) reply([]);
    this.#followers.dump(isWithinCall ? () => {} : reply);
  }

  #answer(token: string, answer: AgentStatus | DumpAnswer): void {
    try {
      this.#mailbox?.publish(this.#status());
      this.#mailbox?.answer(token, answer);
    } catch {
      // The command reports that it got no answer.
    }
  }
}

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? reasonOf(error);
}
