import Module, { type RegisterHooksOptions } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { declaredFormat } from '../module-format.js';
import { flagValues } from '../node-flags.js';

// Any --import makes Node load the entry point as `import` would, past the handlers in `require.extensions`. That
// breaks `-r ts-node/register app.ts` and the ts-node command. Where our --import is the only one, we undo it.

const Loader = Module as unknown as {
  _extensions: Record<string, unknown>;
  _findPath(request: string, paths: null, isMain: boolean): string | false;
  _load(request: string, parent: null, isMain: boolean): unknown;
};

function hasOtherHandler(entry: string): boolean {
  const extension = path.extname(entry);
  if (/^\.(?:[cm]?js|json|node)$/.test(extension) || !Object.hasOwn(Loader._extensions, extension)) return false;
  // Node 22.12 has handlers of its own for the types that it strips.
  const isNodes = /^load[CM]?TS$/.test((Loader._extensions[extension] as { name: string }).name);
  return !isNodes && declaredFormat(entry) !== 'module';
}

function requiredPath(main: string | undefined): string | undefined {
  const entry = main && Loader._findPath(path.resolve(main), null, true);
  return entry && hasOtherHandler(entry) ? entry : undefined;
}

/** Whether the entry point is imported only because of our --import. */
export function isOnlyImport(): boolean {
  const imports = flagValues('--import', '--loader', '--experimental-loader');
  return imports.length > 0 && imports.every((each) => /seam-agent$|[\\/]agent[\\/]preload\.js$/.test(each));
}

/** Mends `Module.runMain`, and gives the entry point's URL if Node is about to import what it would have required. */
export function keepEntryRequired(): string | undefined {
  if (!isOnlyImport()) return undefined;
  Module.runMain = new Proxy(Module.runMain, {
    apply(runMain, self, args) {
      const entry = requiredPath(args[0] ?? process.argv[1]);
      return entry ? void Loader._load(entry, null, true) : Reflect.apply(runMain, self, args);
    },
  });
  const entry = requiredPath(process.argv[1]);
  return entry && pathToFileURL(entry).href;
}

export function requiredEntryHooks(entryUrl: string): RegisterHooksOptions {
  return {
    load(url, context, nextLoad) {
      if (url !== entryUrl || [...context.conditions].includes('require')) return nextLoad(url, context);
      return { format: 'commonjs', shortCircuit: true };
    },
  };
}
