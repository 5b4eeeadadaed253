// The lines with which a generated file imports what it uses.
import path from 'node:path';
import { TYPESCRIPT_FILE } from '../../../instrument/load/module-format.js';
import { relativePath } from '../../../instrument/load/package-paths.js';
import { isIdentifier } from '../../../recording/render/primitive.js';
import { quote } from './code.js';
import type { Import } from './names.js';
import type { Style } from './style.js';

export function dottedPath(from: string, to: string): string {
  const relative = relativePath(from, to);
  return /^\.\.(\/|$)/.test(relative) ? relative : `./${relative}`;
}

export class Head {
  readonly #imported = new Map<string, [name: string | undefined, local: string][]>();
  readonly #required = new Map<string, [name: string | undefined, local: string][]>();
  readonly usesImport: boolean;

  /** `folder` is that of the file. */
  constructor(
    private readonly style: Style,
    private readonly root: string,
    private readonly folder: string,
  ) {
    this.usesImport = style.typed || style.format === 'module';
  }

  /** The file's own path or URL. */
  get self(): string {
    return this.style.format === 'module' ? 'import.meta.url' : '__filename';
  }

  specifierOf(file: string): string {
    const { typeScriptEnding, format } = this.style;
    const specifier = dottedPath(this.folder, path.resolve(this.root, file));
    if (!TYPESCRIPT_FILE.test(file) || typeScriptEnding === 'source') return specifier;
    const isBare = typeScriptEnding === 'none' && format === 'commonjs' && /\.tsx?$/.test(file);
    return isBare ? specifier.replace(/\.tsx?$/, '') : specifier.replace(/tsx?$/, 'js');
  }

  /** Without a `name`, `local` is the default export, or all that `require` gives. */
  add(specifier: string, name: string | undefined, local = name as string, isRequired = !this.usesImport): void {
    const table = isRequired ? this.#required : this.#imported;
    table.set(specifier, [...(table.get(specifier) ?? []), [name, local]]);
  }

  addImport(local: string, { from, loads, name, isRequired }: Import): void {
    const specifier = loads ? this.specifierOf(from) : from;
    // To `import`, a specifier is a URL.
    const escaped =
      isRequired || this.style.format !== 'module' ? specifier : specifier.replace(/[%#?]/g, encodeURIComponent);
    this.add(escaped, name, local, isRequired || !this.usesImport);
  }

  lines(): string[] {
    const needsRequire = this.#required.size > 0 && this.style.format === 'module';
    if (needsRequire) this.add('node:module', 'createRequire');
    const rank = (specifier: string): number => (specifier.startsWith('node:') ? 0 : specifier[0] === '.' ? 2 : 1);
    const linesOf = (isImport: boolean): string[] =>
      [...(isImport ? this.#imported : this.#required)]
        .sort(([a], [b]) => rank(a) - rank(b) || (a < b ? -1 : 1))
        .flatMap(([specifier, names]) => {
          const isWhole = (name: string | undefined): boolean => name === undefined || (isImport && name === 'default');
          const parts = names
            .filter(([name]) => !isWhole(name))
            .map(([name = '', local]) =>
              name === local ? name : `${isIdentifier(name) ? name : quote(name)}${isImport ? ' as' : ':'} ${local}`,
            );
          const targets = [
            ...names.filter(([name]) => isWhole(name)).map(([, local]) => local),
            ...(parts.length > 0 ? [`{ ${parts.sort().join(', ')} }`] : []),
          ];
          return targets.map((target) =>
            isImport ? `import ${target} from ${quote(specifier)};` : `const ${target} = require(${quote(specifier)});`,
          );
        });
    return [
      ...linesOf(true),
      ...(needsRequire ? ['', 'const require = createRequire(import.meta.url);'] : []),
      ...linesOf(false),
    ];
  }
}
