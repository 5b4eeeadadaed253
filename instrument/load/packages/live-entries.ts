import Module, { type RegisterHooksOptions } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isLiveSpecifier } from '../../../recording/specifiers.js';
import type { LoadOptions } from '../options.js';
import { liveImports, REPORT_KEY } from './live-imports.js';

type Load = (this: unknown, request: string, parent: Module | null | undefined, ...rest: unknown[]) => unknown;

const Loader = Module as unknown as { _load: Load; _resolveFilename(request: string, parent: unknown): string };

/** Reports each entry point of a live package once both its specifier and its exports are known, in either order. */
export class LiveEntries {
  readonly #options: LoadOptions;
  readonly #specifiersByUrl = new Map<string, Set<string>>();
  readonly #exportsByUrl = new Map<string, unknown>();
  #catchUp = (): void => {};

  constructor(options: LoadOptions) {
    this.#options = options;
    const report = (url: string, namespace: unknown): void => this.#loaded(url, namespace);
    Object.defineProperty(globalThis, Symbol.for(REPORT_KEY), { value: report, configurable: true });
    this.#watchRequire();
  }

  /** With a hooks thread, specifiers arrive as messages, and those must be taken before the importer runs. */
  beforeEachLoad(catchUp: () => void): void {
    this.#catchUp = catchUp;
  }

  resolved(specifier: string, url: string): void {
    const specifiers = this.#specifiersByUrl.get(url) ?? new Set();
    if (specifiers.has(specifier)) return;
    this.#specifiersByUrl.set(url, specifiers.add(specifier));
    if (this.#exportsByUrl.has(url)) this.#report(specifier, url);
  }

  syncHooks(): RegisterHooksOptions {
    const imports = liveImports(this.#options.livePackages, (specifier, url) => this.resolved(specifier, url));
    return {
      resolve(specifier, context, nextResolve) {
        const result = nextResolve(specifier, context);
        imports.resolved(specifier, result.url);
        return result;
      },
      load: (url, context, nextLoad) => imports.loaded(url, nextLoad(url, context)),
    };
  }

  #loaded(url: string, exports: unknown): void {
    this.#catchUp();
    if (this.#exportsByUrl.has(url)) return;
    this.#exportsByUrl.set(url, exports);
    for (const specifier of this.#specifiersByUrl.get(url) ?? []) this.#report(specifier, url);
  }

  #report(specifier: string, url: string): void {
    try {
      this.#options.onLivePackage(specifier, this.#exportsByUrl.get(url));
    } catch (error) {
      this.#options.warn(`The exports of the live package ${specifier} could not be read: ${(error as Error).message}`);
    }
  }

  /** `Module._load` sees both `require(specifier)` and, by path and with no parent, CommonJS that is imported. */
  #watchRequire(): void {
    const load = Loader._load;
    const after = (request: string, parent: unknown, exports: unknown): void => {
      const named = isLiveSpecifier(request, this.#options.livePackages);
      if (!named && parent) return;
      const filename = named ? Loader._resolveFilename(request, parent) : request;
      // In a cycle the exports are not yet whole.
      if (require.cache[filename]?.loaded === false) return;
      const url = Module.isBuiltin(filename) ? `node:${filename.replace(/^node:/, '')}` : pathToFileURL(filename).href;
      this.#loaded(url, exports);
      if (named) this.resolved(request, url);
    };
    Loader._load = function _load(request, parent, ...rest) {
      const exports = Reflect.apply(load, this, [request, parent, ...rest]);
      try {
        after(request, parent, exports);
      } catch {
        // Another patch of `_load` answered for a module that has no file.
      }
      return exports;
    };
  }
}
