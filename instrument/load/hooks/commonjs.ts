import Module from 'node:module';
import path from 'node:path';
import { hasSyncHooks } from '../node-facts.js';
import type { Transform } from '../transform.js';
import { hideIfOurs } from './own-modules.js';
import { isOnlyImport } from './required-entry.js';

type Compile = (this: Module, code: string, filename: string, format?: string, ...rest: unknown[]) => unknown;

const STACK_MAPS = Symbol.for('source-map-support/sharedData');

/**
 * Rewrites whatever `require` loads, ES modules too. Loaders such as tsx and ts-node end by calling this method, so
 * it runs after them in whichever order we were loaded. Node has lexed a file's export names from the original.
 */
export function hookCompile(transform: Transform): void {
  if (require.extensions['.mjs']?.name === 'loadESMFromCJS') {
    (require('./required-mjs.js') as typeof import('./required-mjs.js')).compileRequiredMjs();
  }
  const prototype = Module.prototype as unknown as { _compile: Compile };
  const compile = prototype._compile;
  prototype._compile = function _compile(code, filename, format, ...rest) {
    hideIfOurs(this);
    // Some versions forget the id of an entry point that they import.
    if (this === process.mainModule && this.id === filename && isOnlyImport()) this.id = '.';
    const isFile = typeof code === 'string' && typeof filename === 'string' && path.isAbsolute(filename);
    const rewritten = isFile ? transform.apply({ path: filename, code, format }) : undefined;
    const stackMaps = rewritten && Reflect.get(globalThis, STACK_MAPS);
    if (rewritten && stackMaps) {
      (require('./stack-maps.js') as typeof import('./stack-maps.js')).shareMap(stackMaps, filename, rewritten.code);
    }
    const plainFormat = rewritten && format?.endsWith('typescript') ? rewritten.format : format;
    const args: Parameters<Compile> = [rewritten?.code ?? code, filename, plainFormat, ...rest];
    const isModule = (rewritten?.format ?? format) === 'module';
    if (hasSyncHooks || !isModule) return Reflect.apply(compile, this, args);
    const { withRequiredImports } = require('./required-imports.js') as typeof import('./required-imports.js');
    return withRequiredImports(transform, () => Reflect.apply(compile, this, args));
  };
}
