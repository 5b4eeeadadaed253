import type { LoadPolicy } from '../../instrument/load/policy.js';
import { LoadedFiles } from './loaded-files.js';
import { MethodMatcher } from './method.js';
import { OwnCode } from './own-code.js';
import type { Scope } from './scope.js';

export interface PolicyData {
  scope: Scope;
  loadedFiles: SharedArrayBuffer;
}

/** The load hooks call this in each thread where they run. */
export function createPolicy({ scope, loadedFiles }: PolicyData): LoadPolicy {
  const ownCode = new OwnCode(scope);
  const loaded = new LoadedFiles(loadedFiles);
  const matchers = scope.methods.map((method) => new MethodMatcher(method));
  return {
    classify(absolutePath) {
      const module = ownCode.classify(absolutePath);
      if (module) loaded.add(absolutePath);
      return module;
    },
    isRoot: (module, fn) => matchers.some((matcher) => matcher.matches(module, fn)),
  };
}
