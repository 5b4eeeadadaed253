import { isRewritten } from '../rewrite/marker.js';
import { RewriteCache, type Rewritten } from './cache/cache.js';
import { hasFlag } from './node-flags.js';
import type { LoadSettings } from './options.js';
import { type LoadPolicy, makePolicy } from './policy.js';

/** A file as Node, or a loader before us, is about to run it. */
export interface LoadingFile {
  path: string;
  code: string;
  /** Node's word: `commonjs`, `module`, either with `-typescript`, or `typescript` or nothing if syntax decides. */
  format: string | undefined;
}

/** The one step that every hook shares. It never throws: what it cannot rewrite loads as it is. */
export class Transform {
  readonly #settings: LoadSettings;
  readonly #warn: (message: string) => void;
  readonly #policy: LoadPolicy;
  readonly #covered = Boolean(process.env.NODE_V8_COVERAGE) || hasFlag('--experimental-test-coverage');
  #cache: RewriteCache | undefined;
  #busy = false;

  constructor(settings: LoadSettings, warn: (message: string) => void, policy = makePolicy(settings.policy)) {
    this.#settings = settings;
    this.#warn = warn;
    this.#policy = policy;
  }

  /** False while we load our own parser, which must not be rewritten even if a rule or `include` names it. */
  wants(path: string): boolean {
    return !this.#busy && this.#policy.classify(path) !== undefined;
  }

  apply(file: LoadingFile): Rewritten | undefined {
    const module = this.#busy ? undefined : this.#policy.classify(file.path);
    if (!module || isRewritten(file.code)) return undefined;
    this.#busy = true;
    try {
      this.#cache ??= new RewriteCache(this.#settings.root, this.#variant());
      const name = `${file.format} ${file.path}`;
      const cached = this.#cache.get(name, file.code);
      if (cached) return cached;
      const { rewriteFile } = require('./source/rewrite-file.js') as typeof import('./source/rewrite-file.js');
      const context = { root: this.#settings.root, policy: this.#policy, covered: this.#covered };
      const rewritten = rewriteFile(file, module, context);
      if (rewritten) this.#cache.set(name, file.code, rewritten);
      return rewritten;
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      this.#warn(`${module.file} could not be rewritten, so it runs as it is and is not recorded: ${reason}`);
      return undefined;
    } finally {
      this.#busy = false;
    }
  }

  #variant(): string {
    return JSON.stringify([
      this.#settings.cacheKey,
      process.version,
      this.#covered,
      hasFlag('--experimental-transform-types'),
      process.env.TSX_TSCONFIG_PATH,
      process.env.TS_NODE_PROJECT,
    ]);
  }
}
