import { isMainThread } from 'node:worker_threads';
import { installLoadHooks } from '../instrument/load/index.js';
import { WorkerEnds } from './ending/workers.js';
import { ThreadKeeper } from './keeper.js';
import type { Log } from './log.js';
import type { ProcessState } from './process-state.js';
import { createRecorder } from './recorder/index.js';
import { watchRelatives } from './relatives.js';
import { ActiveRule } from './rules/active-rule.js';
import type { PolicyData } from './rules/policy.js';
import { Targets } from './rules/targets.js';
import { WriteQueue } from './write-queue.js';

/** Puts the agent together in this thread. */
export function startAgent(state: ProcessState, log: Log): void {
  const { ruleFile, scope, loadedFiles } = state;
  const { root, settings } = ruleFile;
  const { livePackages, recordCallerSnapshot, limits, delayedStart } = settings;
  const warn = (message: string): void => log.warn(message);

  const rules = settings.rules.map((rule, i) => new ActiveRule(rule, scope.methods[i], delayedStart, state.rules[i]));
  const keeper = new ThreadKeeper(new WriteQueue(ruleFile.dumpFolder, log), new WorkerEnds(state.workers), log);
  const targets = new Targets(rules, keeper);
  const recorder = createRecorder({
    root,
    recordCallerSnapshot,
    livePackages,
    limits,
    targetsOf: (module, fn) => targets.ofFunction(module, fn),
    warn,
  });

  const relatives = watchRelatives();
  keeper.watchEnd(recorder, () => {
    const unmatched = rules.filter((rule) => !rule.hasMatched).map(({ matcher }) => matcher);
    if (!isMainThread || unmatched.length === 0) return;
    const { explainUnmatched } = require('./rules/unmatched.js') as typeof import('./rules/unmatched.js');
    explainUnmatched(unmatched, { scope, loadedFiles, exportsSeen: targets.exportsSeen, relatives }).forEach(warn);
  });

  installLoadHooks({
    root,
    cacheKey: JSON.stringify(scope),
    policy: { module: require.resolve('./rules/policy.js'), data: { scope, loadedFiles } satisfies PolicyData },
    packages: [...new Set(scope.methods.filter(({ kind }) => kind === 'exports').map(({ file }) => file))],
    livePackages,
    onPackage(name, exportPath, fn) {
      const found = targets.ofExport(name, exportPath);
      return found.length > 0 ? recorder.wrapExport(fn, found) : undefined;
    },
    onLivePackage: (name, exports) => recorder.addLivePackage(name, exports),
    warn,
  });
}
