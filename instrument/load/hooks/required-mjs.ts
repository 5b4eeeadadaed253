import fs from 'node:fs';
import Module from 'node:module';

interface Loading {
  load(filename: string): unknown;
  _compile(code: string, filename: string, format: string): unknown;
}

type Handler = (module: Loading, filename: string) => unknown;

/**
 * Node 20.19 and 22.12 hand a required `.mjs` file straight to the ES module loader. This sends it through `_compile`,
 * as later versions do. The handler is replaced only for the moment of the call, because with any other in its place
 * `require('./a')` would begin to find `a.mjs`.
 */
export function compileRequiredMjs(): void {
  const handlers = require.extensions as unknown as Record<string, Handler>;
  const builtIn = handlers['.mjs'];
  const prototype = Module.prototype as unknown as Loading;
  const original = prototype.load;
  prototype.load = function load(...args) {
    if (handlers['.mjs'] === builtIn && String(args[0]).endsWith('.mjs')) {
      handlers['.mjs'] = (module, filename) => {
        handlers['.mjs'] = builtIn;
        return module._compile(fs.readFileSync(filename, 'utf8'), filename, 'module');
      };
    }
    return Reflect.apply(original, this, args);
  };
}
