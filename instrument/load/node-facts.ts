import { flagValues } from './node-flags.js';

const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map((part) => Number.parseInt(part, 10));

function isAtLeast(leastMinor: number, leastPatch: number): boolean {
  return minor > leastMinor || (minor === leastMinor && patch >= leastPatch);
}

/** `module.registerHooks` came in 22.15, but before these versions a load hook broke `require` in CommonJS. */
export const hasSyncHooks: boolean =
  major >= 26 ||
  (major === 25 && isAtLeast(1, 0)) ||
  (major === 24 && isAtLeast(11, 1)) ||
  (major === 22 && isAtLeast(22, 3));

/** Whether `import` is known to read its files with the public `fs.promises.readFile`. By 22.18 it does not. */
export const importsThroughReadFile: boolean = major === 20 || (major === 22 && minor === 12);

/** Before 24, CommonJS that a hook answered for skips `Module.prototype._compile`, unless the answer says otherwise. */
export const syncHooksCanSkipCompile: boolean = major < 24 || major === 25;

/** Whether this is the thread in which Node runs `module.register` hooks. It runs `--require` preloads too. */
export function isHooksThread(): boolean {
  // Only the main thread can change directory. Asking this first spares it the load of worker_threads.
  if (!(process.chdir as { disabled?: boolean }).disabled) return false;
  const { isMainThread, parentPort } = require('node:worker_threads') as typeof import('node:worker_threads');
  return !isMainThread && parentPort === null;
}

/** Whether imports already go through a hooks thread, or will by a flag. Node has no public way to ask. */
export function hasHooksThread(): boolean {
  const { moduleLoadList } = process as unknown as { moduleLoadList: string[] };
  return (
    moduleLoadList.includes('NativeModule internal/modules/esm/hooks') ||
    flagValues('--loader', '--experimental-loader').length > 0
  );
}
