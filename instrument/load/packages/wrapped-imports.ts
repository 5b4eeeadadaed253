import Module from 'node:module';

export type ImportListener = (url: string, namespace: Record<string, unknown>, specifier: string) => void;

/** The state of one copy of import-in-the-middle. It has had this shape since version 1. */
interface Registry {
  importHooks: ImportListener[];
  toHook: Parameters<ImportListener>[];
}

const REGISTRY_FILE = /[\\/]import-in-the-middle[\\/]lib[\\/]register\.js$/;
const listeners: ImportListener[] = [];
const registries = new Set<Registry>();

function listen(registry: Registry, listener: ImportListener): void {
  // First, so that we are offered the package's own function, and not another tool's wrapper around it.
  registry.importHooks.unshift(listener);
  for (const args of registry.toHook) listener(...args);
}

function addRegistry(registry: Registry): void {
  if (registries.has(registry) || !Array.isArray(registry?.importHooks) || !Array.isArray(registry.toHook)) return;
  registries.add(registry);
  for (const listener of listeners) listen(registry, listener);
}

/** A module is wrapped by whichever copy of import-in-the-middle meets it first, and only that copy tells of it. */
function watchCopies(): void {
  require('import-in-the-middle/lib/register.js');
  for (const [file, module] of Object.entries(require.cache)) {
    if (REGISTRY_FILE.test(file)) addRegistry(module?.exports);
  }
  const prototype = Module.prototype as unknown as { load(this: Module, file: string): void };
  const original = prototype.load;
  prototype.load = function load(...args) {
    Reflect.apply(original, this, args);
    if (REGISTRY_FILE.test(args[0])) addRegistry(this.exports);
  };
}

/** Calls the listener with a writable namespace for each module that any copy of import-in-the-middle wraps. */
export function onWrappedImport(listener: ImportListener): void {
  if (listeners.length === 0) watchCopies();
  listeners.push(listener);
  for (const registry of registries) listen(registry, listener);
}
