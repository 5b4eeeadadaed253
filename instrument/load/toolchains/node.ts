import Module from 'node:module';
import { pathToFileURL } from 'node:url';

export type StripMode = 'strip' | 'transform';

export function canStripTypes(): boolean {
  return typeof Module.stripTypeScriptTypes === 'function';
}

/** Node's own compilation of a TypeScript file. It throws Node's own errors. */
export function stripTypes(code: string, path: string, mode: StripMode): string {
  const { emitWarning } = process;
  // The public function warns that it is experimental, where Node's own use of it does not.
  process.emitWarning = () => {};
  try {
    if (mode === 'strip') return Module.stripTypeScriptTypes(code);
    return Module.stripTypeScriptTypes(code, { mode, sourceMap: true, sourceUrl: pathToFileURL(path).href });
  } finally {
    process.emitWarning = emitWarning;
  }
}
