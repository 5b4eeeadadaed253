import type { PolicyRecipe } from './policy.js';

export type AnyFunction = (...args: never[]) => unknown;

/** What the hooks need in order to rewrite a file. It is plain data, because Node's hooks thread gets a copy. */
export interface LoadSettings {
  root: string;
  /** Changes whenever the policy's answers could. */
  cacheKey: string;
  policy: PolicyRecipe;
  /** Packages, subpaths of packages and built-in modules whose exported functions are offered to `onPackage`. */
  packages: string[];
  livePackages: string[];
}

export interface LoadOptions extends LoadSettings {
  /** Gives the function that replaces an export, or undefined to leave it. `name` is as in `packages`. */
  onPackage(name: string, exportPath: string, fn: AnyFunction): AnyFunction | undefined;
  /** `name` is the specifier that the entry point was loaded by. */
  onLivePackage(name: string, exports: unknown): void;
  warn(message: string): void;
}
