import type { LoadHook, ResolveHook } from 'node:module';
import { importWrapperUrls } from '../packages/import-wrappers.js';
import { liveImports } from '../packages/live-imports.js';
import { Transform } from '../transform.js';
import { isCalledFrom } from './caller.js';
import type { ThreadData, ThreadMessage } from './hooks-thread.js';
import { rewriteLoadResult } from './load-result.js';

export interface AsyncHooks {
  resolve: ResolveHook;
  load: LoadHook;
}

async function loadWrapperHooks(packages: string[]): Promise<AsyncHooks> {
  const { createHookUrl, meta, include } = importWrapperUrls(packages);
  const hooks = (await import(createHookUrl)).createHook(meta);
  // Its `initialize` would warn if another copy, such as OpenTelemetry's, is registered as well.
  hooks.applyOptions({ include });
  return hooks;
}

/** The hooks that run in Node's hooks thread. They do there what the synchronous hooks do on newer versions. */
export async function createThreadHooks(data: ThreadData): Promise<AsyncHooks> {
  const { settings, port, current, number, requiredEntry } = data;
  const send = (message: ThreadMessage): void => port.postMessage(message);
  const transform = new Transform(settings, (warning) => send({ warning }));
  const wrappers = settings.packages.length > 0 ? await loadWrapperHooks(settings.packages) : undefined;
  const live = liveImports(settings.livePackages, (liveEntry, url) => send({ liveEntry, url }));
  const isCurrent = (): boolean => Atomics.load(current, 0) === number;

  const hooks: AsyncHooks = {
    async resolve(specifier, context, next) {
      if (!isCurrent()) return next(specifier, context);
      const result = await (wrappers ? wrappers.resolve(specifier, context, next) : next(specifier, context));
      live.resolved(specifier, result.url);
      return result;
    },
    async load(url, context, next) {
      // The app's requests come as messages. What a loader imports for itself runs in this thread, with no agent.
      if (!isCurrent() || isCalledFrom('loader', hooks.load, 5)) return next(url, context);
      if (url === requiredEntry) return { format: 'commonjs', shortCircuit: true };
      const result = await (wrappers ? wrappers.load(url, context, next) : next(url, context));
      return rewriteLoadResult(transform, url, live.loaded(url, result));
    },
  };
  return hooks;
}
