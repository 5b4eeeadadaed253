import Module from 'node:module';
import path from 'node:path';
import { hasSyncHooks } from '../node-facts.js';
import type { Transform } from '../transform.js';

type Compile = (this: Module, code: string, filename: string, format?: string, ...rest: unknown[]) => unknown;

const STACK_MAPS = Symbol.for('source-map-support/sharedData');

/** A file of no declared format may turn out to be an ES module, but only if it has one of these words. */
function mayBeModule(code: string, format: string | undefined): boolean {
  if (format?.startsWith('commonjs')) return false;
  return format?.startsWith('module') || /^\s*(?:import|export)\b/m.test(code);
}

/**
 * Rewrites whatever `require` loads, ES modules too. Loaders such as tsx and ts-node end by calling this method, so
 * it runs after them in whichever order we were loaded. Node has lexed a file's export names from the original.
 */
export function hookCompile(transform: Transform): void {
  const prototype = Module.prototype as unknown as { _compile: Compile };
  const compile = prototype._compile;
  prototype._compile = function _compile(code, filename, format, ...rest) {
    const isFile = typeof code === 'string' && typeof filename === 'string' && path.isAbsolute(filename);
    const rewritten = isFile ? transform.apply({ path: filename, code, format }) : undefined;
    const stackMaps = rewritten && Reflect.get(globalThis, STACK_MAPS);
    if (rewritten && stackMaps) {
      (require('./stack-maps.js') as typeof import('./stack-maps.js')).shareMap(stackMaps, filename, rewritten.code);
    }
    const plainFormat = rewritten && format?.endsWith('typescript') ? rewritten.format : format;
    const args: Parameters<Compile> = [rewritten?.code ?? code, filename, plainFormat, ...rest];
    const mayImport =
      !hasSyncHooks && isFile && (rewritten ? rewritten.format === 'module' : mayBeModule(code, format));
    if (!mayImport) return Reflect.apply(compile, this, args);
    const { withRequiredImports } = require('./required-imports.js') as typeof import('./required-imports.js');
    return withRequiredImports(transform, () => Reflect.apply(compile, this, args));
  };
}
