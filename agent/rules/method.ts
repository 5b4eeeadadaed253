import { packageOf } from '../../instrument/load/package-paths.js';
import type { RewrittenModule } from '../../instrument/load/policy.js';
import type { FunctionName, ModuleName } from '../../instrument/names.js';
import { nameTest, pathTest, type Test } from './globs.js';
import type { Method } from './scope.js';

/** `file::name`, as `list` shows it, and as a rule can name it. */
export function methodOf(module: ModuleName, fn: FunctionName): string {
  return `${fn.original?.file ?? module.file}::${fn.names[0] ?? fn.original?.line ?? fn.line}`;
}

/** Tells which functions a rule's `method` names. */
export class MethodMatcher {
  readonly method: Method;
  /** Set where the name is a line number. */
  readonly line: number | undefined;
  readonly #fitsPath: Test;
  readonly #fitsName: Test;

  constructor(method: Method) {
    this.method = method;
    this.line = /^\d+$/.test(method.name) ? Number(method.name) : undefined;
    this.#fitsPath = method.kind === 'path' ? pathTest(method.file) : () => false;
    this.#fitsName = nameTest(method.name);
  }

  matches(module: RewrittenModule, fn: FunctionName): boolean {
    const line = this.lineOf(module, fn);
    if (line === undefined) return false;
    const { name, exported, unnamed } = this.method;
    if (exported && !fn.exported) return false;
    // What is handed to a wrapper and exported has no name of its own.
    if ((exported || unnamed) && name === '*') return !fn.wrapsFile;
    return fn.names.length === 0 ? line === this.line : fn.names.some(this.#fitsName);
  }

  matchesExport(specifier: string, exportPath: string): boolean {
    const { kind, file, name } = this.method;
    // `axios.get` reads the same to its callers whether `get` is an export or a member of the default one.
    return kind === 'exports' && file === specifier && (this.#fitsName(exportPath) || exportPath === `default.${name}`);
  }

  /** Whether the rule names this file itself, and not through a source map. */
  namesFile(module: RewrittenModule): boolean {
    if (module.guest) return false;
    if (this.method.kind === 'own-package') return module.package === packageOf(this.method.file);
    return this.#fitsPath(module.file);
  }

  namesSource(file: string): boolean {
    return this.#fitsPath(file);
  }

  /** The function's line in the file that the rule names, source or output. Undefined where it names neither. */
  lineOf(module: RewrittenModule, fn: FunctionName): number | undefined {
    if (module.guest) return undefined;
    if (fn.original && this.#fitsPath(fn.original.file)) return fn.original.line;
    return this.namesFile(module) ? fn.line : undefined;
  }
}
