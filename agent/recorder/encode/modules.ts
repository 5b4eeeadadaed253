import { createRequire } from 'node:module';
import path from 'node:path';
import type { ModuleUse, Source } from '../../../recording/recording.js';
import { candidateFiles, isLiveSpecifier } from '../../../recording/specifiers.js';
import { modulesByFile, type OwnModule } from '../modules.js';
import { Tape } from '../tape.js';

const resolved = new WeakMap<OwnModule, Map<string, OwnModule | undefined>>();

/** The loaded own file that a specifier names. */
function findImport(from: string, specifier: string): OwnModule | undefined {
  if (specifier.startsWith('.')) {
    return candidateFiles(from, specifier)
      .map((file) => modulesByFile.get(file))
      .find(Boolean);
  }
  if (specifier.startsWith('node:')) return undefined;
  try {
    const { root } = Tape.host;
    const found = createRequire(path.join(root, from)).resolve(specifier).replaceAll(path.sep, '/');
    const inPackage = /.*\/(node_modules\/.*)/.exec(found)?.[1];
    return modulesByFile.get(inPackage ?? path.relative(root, found).replaceAll(path.sep, '/'));
  } catch {
    return undefined;
  }
}

function importOf(module: OwnModule, specifier: string): OwnModule | undefined {
  const known = resolved.get(module) ?? new Map<string, OwnModule | undefined>();
  resolved.set(module, known);
  if (!known.has(specifier)) known.set(specifier, findImport(module.manifest.source.file, specifier));
  return known.get(specifier);
}

let importers = { of: 0, modules: [] as OwnModule[] };

/** The files that may have set a live package up, as `dayjs.extend(utc)` does. Replay does that again. */
function liveImporters(): OwnModule[] {
  const { livePackages } = Tape.host;
  if (livePackages.length > 0 && importers.of !== modulesByFile.size) {
    const setsUp = ({ manifest: { imported, source } }: OwnModule): boolean =>
      imported.some(
        ([name, from]) =>
          isLiveSpecifier(from, livePackages) &&
          new RegExp(`(^|;)${name.replaceAll('$', '\\$')}\\.`, 'm').test(source.code),
      );
    importers = { of: modulesByFile.size, modules: [...modulesByFile.values()].filter(setsUp) };
  }
  return importers.modules;
}

/** Numbers the modules that a recording uses. */
export class Modules {
  private readonly indexes = new Map<OwnModule, number>();

  indexOf(module: OwnModule): number {
    if (!this.indexes.has(module)) this.indexes.set(module, this.indexes.size);
    return this.indexes.get(module) as number;
  }

  /**
   * Adds the files that imported variables came from, and what those import in turn. Replay needs their
   * source to tell that a constant has been edited.
   */
  finish(variablesRead: Map<OwnModule, unknown[]>): { uses: ModuleUse[]; sources: Source[] } {
    for (const module of liveImporters()) this.indexOf(module);
    const direct = this.indexes.size;
    const imports = new Map<OwnModule, Record<string, number>>();
    const exporters = new Set<OwnModule>();
    const follow = (module: OwnModule, specifiers: string[]): void => {
      for (const specifier of specifiers) {
        const target = importOf(module, specifier);
        if (!target || (target.manifest.guest && this.indexOf(module) < direct && !module.manifest.guest)) continue;
        imports.set(module, { ...imports.get(module), [specifier]: this.indexOf(target) });
        exporters.add(target);
      }
    };
    for (const [module, read] of variablesRead) {
      const used = module.manifest.imported.filter(([variable]) => read.includes(variable));
      follow(
        module,
        used.map(([, specifier]) => specifier),
      );
    }
    for (const module of exporters) follow(module, module.manifest.specifiers);
    const modules = [...this.indexes.keys()];
    const uses = modules.map((module): ModuleUse => {
      const source = module.manifest.source.hash;
      return imports.has(module) ? { source, imports: imports.get(module) } : { source };
    });
    return { uses, sources: modules.map(({ manifest }) => manifest.source) };
  }
}
