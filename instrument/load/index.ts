import Module, { type RegisterHooksOptions } from 'node:module';
import { warnOfEarlyFiles } from './early-files.js';
import { hookCompile } from './hooks/commonjs.js';
import { keepEntryRequired, requiredEntryHooks } from './hooks/required-entry.js';
import { pinInheritedPreload } from './inherited-preload.js';
import { hasSyncHooks, isHooksThread } from './node-facts.js';
import type { LoadOptions } from './options.js';
import type { LoadPolicy } from './policy.js';
import { Transform } from './transform.js';

export { isHooksThread } from './node-facts.js';
export type { LoadOptions } from './options.js';

// Every file that is loaded adds to the app's start-up time, so each of these is loaded only where it is needed.
const syncHooks = () => require('./hooks/sync-hooks.js') as typeof import('./hooks/sync-hooks.js');
const asyncHooks = () => require('./hooks/async-hooks.js') as typeof import('./hooks/async-hooks.js');
const packages = () => require('./packages/patch-packages.js') as typeof import('./packages/patch-packages.js');
const coverage = () => require('./coverage/restore.js') as typeof import('./coverage/restore.js');
const liveEntries = () => require('./packages/live-entries.js') as typeof import('./packages/live-entries.js');

/**
 * From now on, rewrites own code as it loads, and tells of the packages that the options name. Call it once.
 * `policy` is what `options.policy` would make, where the caller has that at hand.
 */
export function installLoadHooks(options: LoadOptions, policy?: LoadPolicy): void {
  if (isHooksThread()) return;
  const warn = (message: string): void => options.warn(message);
  const transform = new Transform(options, warn, policy);
  const patchesPackages = options.packages.length > 0;
  warnOfEarlyFiles(transform, warn);
  const requiredEntry = keepEntryRequired();
  pinInheritedPreload();
  if (patchesPackages) packages().patchPackages(options);
  const live = options.livePackages.length > 0 ? new (liveEntries().LiveEntries)(options) : undefined;

  if (hasSyncHooks) {
    const inner: RegisterHooksOptions[] = [];
    if (requiredEntry) inner.push(requiredEntryHooks(requiredEntry));
    if (patchesPackages) inner.push(packages().syncWrapperHooks(options.packages));
    if (live) inner.push(live.syncHooks());
    syncHooks().hookSynchronously(transform, inner);
  } else {
    asyncHooks().hookAsynchronously(options, { transform, live, requiredEntry });
  }
  hookCompile(transform);
  const coverageFolder = process.env.NODE_V8_COVERAGE;
  if (coverageFolder) coverage().restoreCoverageAtExit(coverageFolder, warn);
  // An earlier preload may have imported what we have just replaced, and a named import keeps the old value.
  Module.syncBuiltinESMExports();
}
