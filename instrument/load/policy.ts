import type { FunctionName, ModuleName } from '../names.js';

/** A file that is rewritten. `guest` marks a file of a package that a rule names, which is not own code. */
export type RewrittenModule = ModuleName & { guest?: true };

/** Decides what is rewritten as it loads. */
export interface LoadPolicy {
  /** Gives undefined for a file that is not rewritten. */
  classify(absolutePath: string): RewrittenModule | undefined;
  isRoot(module: ModuleName, fn: FunctionName): boolean;
}

/** How to make the policy. Node's hooks thread makes its own, so this holds no functions. */
export interface PolicyRecipe {
  /** The absolute path of a CommonJS module that exports `createPolicy(data): LoadPolicy`. */
  module: string;
  data: unknown;
}

export function makePolicy({ module, data }: PolicyRecipe): LoadPolicy {
  const { createPolicy } = require(module) as { createPolicy(data: unknown): LoadPolicy };
  return createPolicy(data);
}
