// Apps list `require.cache` to watch or reload their files, so what the agent loads is in it without being listed.
import type Module from 'node:module';

const ours = new Set<Module>();

function hide(loaded: Module): void {
  ours.add(loaded);
  if (require.cache[loaded.filename] === loaded) {
    Reflect.defineProperty(require.cache, loaded.filename, { enumerable: false });
  }
}

/** Hides the agent's files that have loaded, and what they required. */
export function hideLoadedModules(isAgentFile: (file: string) => boolean): void {
  for (const [file, loaded] of Object.entries(require.cache)) if (loaded && isAgentFile(file)) hide(loaded);
  for (const { children } of ours) children.forEach(hide);
}

/** Hides a module that is about to be compiled, if one of ours asked for it. */
export function hideIfOurs(loading: Module): void {
  for (const { children } of ours) if (children[children.length - 1] === loading) hide(loading);
}
