import Module, { type RegisterHooksOptions } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { Hook } from 'require-in-the-middle';
import type { LoadOptions } from '../options.js';
import { importWrapperUrls, spellingsOf } from './import-wrappers.js';
import { ExportOffer } from './offer-exports.js';
import { onWrappedImport } from './wrapped-imports.js';

/** A linked package is outside node_modules, where require-in-the-middle knows it only by its path. */
function linkedPath(name: string, root: string): string[] {
  try {
    const found = Module.createRequire(path.join(root, 'package.json')).resolve(name);
    return path.isAbsolute(found) && !found.split(path.sep).includes('node_modules') ? [found] : [];
  } catch {
    return [];
  }
}

function patchNamespace(offer: ExportOffer, namespace: Record<string, unknown>, isCommonJs: boolean): void {
  if (isCommonJs) {
    const patched = offer.patchExports(namespace.default);
    namespace.default = patched;
    if ('module.exports' in namespace) namespace['module.exports'] = patched;
  }
  for (const key of Object.keys(namespace)) {
    if (isCommonJs && (key === 'default' || key === 'module.exports')) continue;
    const replacement = offer.patchExport(key, namespace[key]);
    if (replacement) namespace[key] = replacement;
  }
}

/** Patches the exports of the packages that rules name, as they are required and imported. */
export function patchPackages(options: LoadOptions): void {
  for (const name of options.packages) {
    const offer = new ExportOffer(name, options);
    const spellings = spellingsOf(name);
    const guarded = <T>(patch: () => T, otherwise: T): T => {
      try {
        return patch();
      } catch (error) {
        options.warn(`The exports of ${name} could not be patched, and are not recorded: ${(error as Error).message}`);
        return otherwise;
      }
    };
    new Hook([...spellings, ...linkedPath(name, options.root)], <T>(exports: T) =>
      guarded(() => offer.patchExports(exports) as T, exports),
    );
    onWrappedImport((url, namespace, specifier) => {
      if (!spellings.includes(specifier)) return;
      const cached = url.startsWith('file:') ? require.cache[fileURLToPath(url)] : undefined;
      const isCommonJs = url.startsWith('node:') || (cached !== undefined && cached.exports === namespace.default);
      guarded(() => patchNamespace(offer, namespace, isCommonJs), undefined);
    });
  }
}

/** import-in-the-middle's hooks, for the app's own thread. */
export function syncWrapperHooks(packages: string[]): RegisterHooksOptions {
  const { createHookUrl, meta, include } = importWrapperUrls(packages);
  const hooks = require(fileURLToPath(createHookUrl)).createHook(meta);
  hooks.applyOptions({ include });
  return { resolve: hooks.resolveSync, load: hooks.loadSync };
}
