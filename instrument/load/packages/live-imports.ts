import type { LoadFnOutput } from 'node:module';
import { isLiveSpecifier } from '../../../recording/specifiers.js';
import { sourceText } from '../hooks/load-result.js';

/** The global function that an ES module of a live package hands its namespace to. */
export const REPORT_KEY = 'seam-agent.liveModule';

export interface LiveImports {
  resolved(specifier: string, url: string): void;
  loaded(url: string, result: LoadFnOutput): LoadFnOutput;
}

/**
 * The part of watching live packages that runs in the module hooks. A wrapper module would freeze the package's live
 * bindings, so instead each of its ES modules imports itself, and reports its namespace as its last statement.
 */
export function liveImports(livePackages: string[], onEntry: (specifier: string, url: string) => void): LiveImports {
  const entries = new Set<string>();
  return {
    resolved(specifier, wrappedUrl) {
      if (!isLiveSpecifier(specifier, livePackages)) return;
      const url = wrappedUrl.replace(/\?.*/, '');
      entries.add(url);
      onEntry(specifier, url);
    },
    loaded(url, result) {
      if (result.format !== 'module' || !result.source || url.includes('?')) return result;
      // A file that the package loads for itself may be asked for as an entry point later.
      if (!entries.has(url) && !livePackages.some((name) => url.includes(`/node_modules/${name}/`))) return result;
      const self = JSON.stringify(url);
      const report = `import*as $seamLive from${self};globalThis[globalThis.Symbol.for('${REPORT_KEY}')]?.(${self},$seamLive);`;
      return { ...result, source: `${sourceText(result.source)}\n;${report}` };
    },
  };
}
