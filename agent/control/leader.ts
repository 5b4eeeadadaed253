import { parseRuleFile, type RuleFile, RuleFileError, readText } from '../config/rule-file.js';
import { reasonOf } from '../log.js';
import type { StoreFollower } from '../store/follower.js';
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
  /** As it was read, without the published rules. */
  #ruleFile: RuleFile;
  #store: StoreFollower | undefined;
  #text: string | undefined;
  #problem: string | undefined;
  /** Which changes need a restart. */
  #late: string | undefined;
  #mailbox: OwnMailbox | undefined;
  #renewAt = 0;

  constructor(agent: ThreadAgent) {
    const { ruleFile, mistake } = agent.state;
    this.#agent = agent;
    this.#watch = new FileWatch(ruleFile.path);
    this.#followers = new Followers(agent);
    this.#ruleFile = ruleFile;
    this.#text = ruleFile.text;
    this.#problem = mistake;
  }

  /** `isWithinCall` says that the event loop is not turning, and that the recorder is entering a function. */
  tick(isWithinCall: boolean): void {
    // With SEAM_RULES there may be no file.
    const followsFile = this.#ruleFile.givenRules === undefined;
    if (followsFile && !isWithinCall && this.#watch.hasSettled()) this.#reload();
    const store = this.#storeIfAny();
    store?.tick(this.#ruleFile, now(), () => this.#status());
    if (!isWithinCall && store?.takeOrders()) this.#adopt(this.#ruleFile);
    this.#serve(isWithinCall);
  }

  stop(): void {
    this.#mailbox?.remove();
    this.#storeIfAny()?.end();
  }

  #storeIfAny(): StoreFollower | undefined {
    if (this.#store || !this.#ruleFile.settings.store) return this.#store;
    const { StoreFollower } = require('../store/follower.js') as typeof import('../store/follower.js');
    this.#store = new StoreFollower(this.#ruleFile, this.#agent.log);
    return this.#store;
  }

  #adopt(ruleFile: RuleFile): void {
    const agent = this.#agent;
    const rules = [...ruleFile.settings.rules, ...(this.#store?.rules ?? [])];
    const edited = { ...ruleFile, settings: { ...ruleFile.settings, rules } };
    const { editedState, needingRestart } = require('./edit.js') as typeof import('./edit.js');
    agent.adopt(editedState(agent.state, edited));
    this.#ruleFile = ruleFile;
    this.#followers.announceEdit();
    const late = needingRestart(agent, edited);
    this.#late = late.length > 0 ? `restart the app for these changes to take effect: ${late.join(', ')}` : undefined;
  }

  #reload(): void {
    const agent = this.#agent;
    const { path, root, environment } = agent.state.ruleFile;
    const before = this.#text;
    this.#text = undefined;
    try {
      this.#text = readText(path);
      if (this.#text === before) return;
      this.#adopt(parseRuleFile({ path, root, environment, text: this.#text }));
      this.#problem = undefined;
      const { length } = this.#ruleFile.settings.rules;
      agent.log.info(`reloaded ${path}: ${length} ${length === 1 ? 'rule' : 'rules'}`);
    } catch (error) {
      this.#problem = `the old rules stay in effect: ${error instanceof RuleFileError ? error.summary : reasonOf(error)}`;
    }
    // Not `warn`, which would pass over the same mistake when it is made again.
    const problem = this.#problem ?? this.#late;
    if (problem) agent.log.info(`warning: ${problem}`);
  }

  #status(): AgentStatus {
    const status = statusOf(this.#agent, this.#problem ?? this.#late);
    return this.#store?.complete(status) ?? status;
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
