import { WorkerEnds } from './ending/workers.js';
import { ThreadKeeper } from './keeper.js';
import type { Log } from './log.js';
import { Masking } from './masking.js';
import { bequeath, type ProcessState } from './process-state.js';
import { createRecorder } from './recorder/index.js';
import { ActiveRule } from './rules/active-rule.js';
import { Targets } from './rules/targets.js';
import type { Recorder } from './target.js';
import { WriteQueue } from './write-queue.js';

/** The parts of the agent in one thread. They read the settings from `state`, which an edit replaces. */
export class ThreadAgent {
  state: ProcessState;
  /** What the load hooks were set up with. */
  readonly firstState: ProcessState;
  readonly log: Log;
  readonly keeper: ThreadKeeper;
  readonly targets: Targets;
  readonly recorder: Recorder;
  /** For a warning that may quote the app's source or values. */
  readonly warnMasked: (message: string) => void;
  #isWatchingServers = false;
  #rules = new Map<string, ActiveRule>();

  constructor(state: ProcessState, log: Log) {
    this.state = this.firstState = state;
    this.log = log;
    const settings = () => this.state.ruleFile.settings;
    const masking = new Masking(settings);
    const queue = new WriteQueue(() => this.state.ruleFile, masking, log);
    this.warnMasked = (message) => log.warn(masking.maskText(message));
    this.keeper = new ThreadKeeper(queue, new WorkerEnds(state.workers), () => settings().limits, log);
    this.targets = new Targets(this.#activate(state), this.keeper);
    this.recorder = createRecorder({
      root: state.ruleFile.root,
      livePackages: settings().livePackages,
      get recordCallerSnapshot() {
        return settings().recordCallerSnapshot;
      },
      get limits() {
        return settings().limits;
      },
      targetsOf: (module, fn) => this.targets.ofFunction(module, fn),
      warn: this.warnMasked,
    });
    this.#watchServers();
  }

  /** Goes by an edited rule file from now on. */
  adopt(state: ProcessState): void {
    const rules = this.#activate(state);
    this.state = state;
    bequeath(state);
    this.log.follow(state.ruleFile);
    this.targets.setRules(rules);
    this.recorder.retarget();
    this.#watchServers();
  }

  #watchServers(): void {
    if (this.#isWatchingServers || !this.targets.rules.some(({ routes }) => routes)) return;
    this.#isWatchingServers = true;
    (require('./http/routes.js') as typeof import('./http/routes.js')).watchServers(this);
  }

  #activate({ ruleFile, rules, scope }: ProcessState): ActiveRule[] {
    const { rules: settings, delayedStart } = ruleFile.settings;
    const active = rules.map(({ id, memory }, i): [string, ActiveRule] => {
      const rule = this.#rules.get(id) ?? new ActiveRule(settings[i], scope.methods[i], delayedStart, memory);
      rule.delayedStart = delayedStart;
      return [id, rule];
    });
    this.#rules = new Map(active);
    return [...this.#rules.values()];
  }
}
