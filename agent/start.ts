import { isMainThread, threadId } from 'node:worker_threads';
import { hideLoadedModules } from '../instrument/load/hooks/own-modules.js';
import { installLoadHooks } from '../instrument/load/index.js';
import type { Leader } from './control/leader.js';
import { type Log, reasonOf } from './log.js';
import type { ProcessState } from './process-state.js';
import { type Relatives, watchRelatives } from './relatives.js';
import { isAgentFile } from './rules/own-code.js';
import { createPolicy, type PolicyData } from './rules/policy.js';
import { ThreadAgent } from './thread-agent.js';
import { now, setInterval } from './timers.js';

/** How often the rule file and the requests of `status` and `dump` are looked at. */
const TICK_MS = 200;

/** Puts the agent together in this thread. */
export function startAgent(state: ProcessState, log: Log): ThreadAgent {
  const { ruleFile, scope, loadedFiles } = state;
  const agent = new ThreadAgent(state, log);
  const { keeper, targets, recorder } = agent;
  const stopControl =
    threadId === state.leader
      ? lead(agent)
      : (require('./control/threads.js') as typeof import('./control/threads.js')).followLeader(agent);
  const relatives = watchRelatives();
  keeper.watchEnd(recorder, () => {
    try {
      if (isMainThread) reportAtEnd(agent, relatives);
    } finally {
      // Last, so that a courier is not taken for a process of the app's.
      stopControl();
    }
  });

  installLoadHooks(
    {
      root: ruleFile.root,
      cacheKey: JSON.stringify(scope),
      policy: { module: require.resolve('./rules/policy.js'), data: { scope, loadedFiles } satisfies PolicyData },
      packages: [...new Set(scope.methods.filter(({ kind }) => kind === 'exports').map(({ file }) => file))],
      livePackages: ruleFile.settings.livePackages,
      onPackage(name, exportPath, fn) {
        const found = targets.ofExport(name, exportPath);
        return found.length > 0 ? recorder.wrapExport(fn, found) : undefined;
      },
      onLivePackage: (name, exports) => recorder.addLivePackage(name, exports),
      warn: agent.warnMasked,
    },
    createPolicy({ scope, loadedFiles }),
  );
  hideLoadedModules(isAgentFile);
  return agent;
}

/** Nothing of it loads before the first tick, so it adds nothing to start-up. Gives the function that ends it. */
function lead(agent: ThreadAgent): () => void {
  let leader: Leader | undefined;
  const started = (): Leader => {
    leader ??= new (require('./control/leader.js') as typeof import('./control/leader.js')).Leader(agent);
    return leader;
  };
  let lastTick = now();
  const tick = (isWithinCall: boolean): void => {
    lastTick = now();
    try {
      if (agent.keeper.isEnding) return;
      started().tick(isWithinCall);
    } catch (error) {
      // Deep in the app's recursion, the stack may be all that is wrong.
      if (!isWithinCall) agent.log.warn(`live control failed: ${reasonOf(error)}`);
    }
  };
  setInterval(tick, TICK_MS, false).unref();
  agent.keeper.onCatchUp = (time) => {
    if (time - lastTick > 2 * TICK_MS) tick(true);
  };
  // A process that ends before the first tick has dumps to hand over too.
  return () => (agent.state.ruleFile.settings.store ? started() : leader)?.stop();
}

function reportAtEnd({ state, targets, log, warnMasked }: ThreadAgent, relatives: Relatives): void {
  for (const { settings, tally } of targets.rules) {
    const dropped = tally.get('storm');
    if (dropped > 0)
      log.warn(`the rule ${settings.method} kept ${tally.get('kept')} calls, and dropped ${dropped} in a storm`);
  }
  const idle = targets.rules.filter((rule) => !rule.hasMatched);
  if (idle.length === 0) return;
  const { explainUnmatched, explainUnrouted } =
    require('./rules/unmatched.js') as typeof import('./rules/unmatched.js');
  for (const { settings, routes } of targets.pathsSeen.size > 0 ? idle : []) {
    if (routes) warnMasked(explainUnrouted(settings.method, [...targets.pathsSeen]));
  }
  const unmatched = idle.filter(({ routes }) => !routes).map(({ matcher }) => matcher);
  const run = { scope: state.scope, loadedFiles: state.loadedFiles, exportsSeen: targets.exportsSeen, relatives };
  for (const warning of explainUnmatched(unmatched, run)) log.warn(warning);
}
