import fs from 'node:fs';
import Module, { type LoadHook } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Compiler, CompilerData } from './worker-protocol.js';

type Handler = (module: object, file: string) => void;

/** Calls the project's tsx where Node would, and takes the code at the point where Node would run it. */
export function createTsxCompiler({ home, tsconfig }: CompilerData): Compiler {
  const fromHome = Module.createRequire(path.join(home, 'package.json'));
  if (tsconfig) process.env.TSX_TSCONFIG_PATH = tsconfig;
  let load: LoadHook | undefined;
  let handler: Handler | undefined;

  function asCommonJs(file: string): string {
    if (!handler) {
      fromHome('tsx/cjs');
      handler = (Module as unknown as { _extensions: Record<string, Handler> })._extensions['.ts'];
    }
    let compiled = '';
    const _compile = (code: string): void => {
      compiled = code;
    };
    // tsx adds its source map only where Node would use one.
    process.setSourceMapsEnabled(true);
    handler({ id: file, exports: {}, _compile }, file);
    return compiled;
  }

  async function asModule(file: string): Promise<string> {
    if (!load) {
      const hooks = await import(pathToFileURL(fromHome.resolve('tsx/esm')).href);
      await hooks.initialize({ tsconfig: tsconfig ?? false });
      load = hooks.load as LoadHook;
    }
    const context = { format: 'module', conditions: ['node', 'import'], importAttributes: {} };
    const read = () => ({ format: 'module', source: fs.readFileSync(file, 'utf8') });
    return String((await load(pathToFileURL(file).href, context, read)).source);
  }

  return ({ path: file, format }) => (format === 'module' ? asModule(file) : asCommonJs(file));
}
