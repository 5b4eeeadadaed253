import Module from 'node:module';
import { hasHooksThread, importsThroughReadFile } from '../node-facts.js';
import type { LoadOptions } from '../options.js';
import type { LiveEntries } from '../packages/live-entries.js';
import type { Transform } from '../transform.js';
import { followRegistrations } from './follow.js';
import type { HooksThread } from './hooks-thread.js';

export interface AsyncHookParts {
  transform: Transform;
  live: LiveEntries | undefined;
  requiredEntry: string | undefined;
}

/** Rewrites ES modules where Node has no usable synchronous hooks, with a hooks thread only if one is needed. */
export function hookAsynchronously(options: LoadOptions, { transform, live, requiredEntry }: AsyncHookParts): void {
  const { root, cacheKey, policy, packages, livePackages } = options;
  const { register } = Module;
  let thread: HooksThread | undefined;

  function registerOurs(): void {
    if (!thread) {
      const { HooksThread } = require('./hooks-thread.js') as typeof import('./hooks-thread.js');
      const data = { settings: { root, cacheKey, policy, packages, livePackages }, requiredEntry };
      thread = new HooksThread(register, data, (message) => {
        if ('warning' in message) options.warn(message.warning);
        else live?.resolved(message.liveEntry, message.url);
      });
      live?.beforeEachLoad(() => thread?.drain());
    }
    try {
      thread.register();
    } catch (error) {
      options.warn(`ES modules are not recorded, because Node refused the load hook: ${(error as Error).message}`);
    }
  }

  const needsThread = packages.length > 0 || livePackages.length > 0 || requiredEntry !== undefined;
  if (needsThread || !importsThroughReadFile || hasHooksThread()) registerOurs();
  else (require('./imported-files.js') as typeof import('./imported-files.js')).hookImportedFiles(transform);

  followRegistrations('register', (registerTheirs) => {
    thread?.suspend();
    try {
      return registerTheirs();
    } finally {
      registerOurs();
    }
  });
}
