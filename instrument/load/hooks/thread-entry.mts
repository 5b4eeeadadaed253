// Node loads this file in its hooks thread, once for each registration.
import { createRequire, type InitializeHook, type LoadHook, type ResolveHook } from 'node:module';
import type { ThreadData } from './hooks-thread.js';
import type { AsyncHooks } from './thread-hooks.js';

// An import would go through the other loaders' hooks, and they may compile or wrap what it loads.
const { createThreadHooks } = createRequire(import.meta.url)('./thread-hooks.js') as typeof import('./thread-hooks.js');

let hooks: AsyncHooks | undefined;

export const initialize: InitializeHook<ThreadData> = async (data) => {
  hooks = await createThreadHooks(data);
};

export const resolve: ResolveHook = (specifier, context, next) =>
  hooks ? hooks.resolve(specifier, context, next) : next(specifier, context);

export const load: LoadHook = (url, context, next) => (hooks ? hooks.load(url, context, next) : next(url, context));
