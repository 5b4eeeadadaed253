import Module, { type LoadFnOutput, type LoadHookContext, type RegisterHooksOptions } from 'node:module';
import { hasHooksThread, syncHooksCanSkipCompile } from '../node-facts.js';
import type { Transform } from '../transform.js';
import { followRegistrations } from './follow.js';
import { rewriteLoadResult } from './load-result.js';

/** CommonJS is best rewritten in `_compile`: Node then lexes its exports from the original, as other loaders get it. */
function reachesCompile(context: LoadHookContext, result: LoadFnOutput): boolean {
  // The conditions are an array, but a Set in some releases.
  if ([...(context.conditions ?? [])].includes('require')) return true;
  if (result.format !== 'commonjs') return false;
  if (syncHooksCanSkipCompile) return Reflect.get(result, 'shouldBeReloadedByCJSLoader') === true;
  return !hasHooksThread();
}

/** Rewrites ES modules in the app's own thread. `inner` hooks are registered with ours, and run inside them. */
export function hookSynchronously(transform: Transform, inner: RegisterHooksOptions[]): void {
  const { registerHooks } = Module;
  const rewriting: RegisterHooksOptions = {
    load(url, context, nextLoad) {
      const result = nextLoad(url, context);
      return reachesCompile(context, result) ? result : rewriteLoadResult(transform, url, result);
    },
  };
  const register = () => [...inner, rewriting].map((hooks) => registerHooks(hooks));
  let registered = register();
  followRegistrations('registerHooks', (registerTheirs) => {
    const theirs = registerTheirs();
    for (const hooks of registered) hooks.deregister();
    registered = register();
    return theirs;
  });
}
