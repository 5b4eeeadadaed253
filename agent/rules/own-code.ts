import path from 'node:path';
import { leadsOut, packageOf, relativePath, splitPackagePath } from '../../instrument/load/package-paths.js';
import type { RewrittenModule } from '../../instrument/load/policy.js';
import type { ModuleName } from '../../instrument/names.js';
import { pathTest, type Test } from './globs.js';
import { packageTest, type Scope } from './scope.js';

const AGENT_FOLDER = path.resolve(__dirname, '../..');

export function isAgentFile(absolutePath: string): boolean {
  return absolutePath.startsWith(AGENT_FOLDER + path.sep);
}

/** Decides which files are own code, and what they are called. */
export class OwnCode {
  readonly #scope: Scope;
  readonly #includedPaths: Test[];
  readonly #includedPackagePaths: Test[];
  readonly #includedPackages: Test[];
  readonly #excluded: Test[];
  readonly #guests: Set<string | undefined>;

  constructor(scope: Scope) {
    const { include, exclude, methods } = scope;
    this.#scope = scope;
    this.#includedPaths = include.map(pathTest);
    // A glob reaches into packages only where it says so: **/*.js does not mean every dependency.
    this.#includedPackagePaths = include.filter((entry) => entry.includes('node_modules')).map(pathTest);
    this.#includedPackages = include.map(packageTest);
    this.#excluded = exclude.map(pathTest);
    this.#guests = new Set(methods.filter(({ kind }) => kind === 'exports').map(({ file }) => packageOf(file)));
  }

  /** Gives undefined for a file that is not rewritten. */
  classify(absolutePath: string): RewrittenModule | undefined {
    if (isAgentFile(absolutePath)) return undefined;
    const module = this.#nameOf(absolutePath);
    if (this.#isIncluded(module) && !this.#excluded.some((fits) => fits(module.file))) return module;
    return module.package !== undefined && this.#guests.has(module.package) ? { ...module, guest: true } : undefined;
  }

  #nameOf(absolutePath: string): ModuleName {
    const { root, links } = this.#scope;
    // From the root, so that an app which is itself installed in a node_modules is still own code.
    const file = relativePath(root, absolutePath);
    const installed = splitPackagePath(file);
    if (installed) return { file: installed.file, package: installed.name };
    for (const { name, folder } of links) {
      const within = relativePath(folder, absolutePath);
      if (!leadsOut(within)) return { file: leadsOut(file) ? `node_modules/${name}/${within}` : file, package: name };
    }
    return { file };
  }

  #isIncluded({ file, package: name }: ModuleName): boolean {
    if (name === undefined || !file.startsWith('node_modules/')) {
      return !leadsOut(file) || this.#includedPaths.some((fits) => fits(file));
    }
    return this.#includedPackages.some((fits) => fits(name)) || this.#includedPackagePaths.some((fits) => fits(file));
  }
}
