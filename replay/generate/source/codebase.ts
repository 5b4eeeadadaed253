// The working tree, as a test sees it: which files it may import, and what they export.
import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { findPackage, packageOf } from '../../../instrument/load/package-paths.js';
import { exportedUnits } from '../../../instrument/syntax/exported.js';
import type { Unit } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import type { Recording, Source } from '../../../recording/recording.js';
import type { Code } from '../../../recording/things.js';
import type { Correspondence } from '../../engine/source/correspondence.js';
import {
  correspondenceOf,
  findFile,
  forgetCheckedFiles,
  originalTexts,
  workingOutline,
} from '../../engine/source/files.js';
import { notPlain } from '../not-plain.js';
import { type Loading, type Resolver, surveyLoading } from './loading.js';

/** A function or a class in today's source, with the keys that lead to it from its file's exports. */
export interface Exported {
  outline: Outline;
  unit: Unit;
  path: string[];
}

/** The files that the user wrote, of which a compiler made this one. */
export function writtenFiles(source: Source): string[] {
  const others = [...originalTexts(source).keys()].filter((file) => file !== source.file);
  return source.toolchain || others.length === 0 ? [source.file] : others;
}

export class Codebase {
  readonly #loadings = new Map<Outline, Loading>();

  constructor(readonly root: string) {
    forgetCheckedFiles();
  }

  readonly resolve: Resolver = ({ source }, specifier) => {
    if (isBuiltin(specifier)) return 'package';
    if (!specifier.startsWith('.')) {
      const name = packageOf(specifier);
      const folder = name && findPackage(this.root, name);
      // A workspace is own code under another name.
      return folder && fs.realpathSync(folder).split(path.sep).includes('node_modules') ? 'package' : undefined;
    }
    if (specifier.endsWith('.json')) return 'data';
    const file = findFile(this.root, source.file, specifier);
    return file === undefined ? undefined : this.#outline(file, /ts$|x$/.test(file) ? source : undefined);
  };

  #outline(file: string, like: Source | undefined): Outline | undefined {
    try {
      return workingOutline(this.root, file, like?.toolchain);
    } catch {
      return undefined;
    }
  }

  todayOf(source: Source): Outline | undefined {
    return this.#outline(source.file, source);
  }

  /** How a recorded file has become today's. */
  changesOf(source: Source): Correspondence {
    const now = this.todayOf(source) ?? notPlain(`${source.file} has moved`);
    return correspondenceOf(source, now);
  }

  loadingOf(outline: Outline): Loading {
    if (!this.#loadings.has(outline)) this.#loadings.set(outline, surveyLoading(outline, this.resolve));
    return this.#loadings.get(outline) as Loading;
  }

  /** Throws unless a test can import the file, and nothing comes of that. */
  checkImport(outline: Outline): void {
    const { file } = outline.source;
    if (/^(node_modules|\.\.)\//.test(file)) notPlain(`${file} is outside the project`);
    const written = writtenFiles(outline.source);
    if (written.length > 1 || !fs.existsSync(path.join(this.root, written[0]))) notPlain(`${file} is a bundle`);
    const { effect } = this.loadingOf(outline);
    if (effect) notPlain(`importing ${written[0]} would run the code at ${effect}`);
  }

  /** Gives undefined for what is not exported. */
  exportOf({ sources }: Recording, { module, index }: Code): Exported | undefined {
    const changes = this.changesOf(sources[module]);
    const unit = changes.unitNow(changes.old.units[index]);
    const keys = unit && exportedUnits(changes.now).get(unit);
    return keys && { outline: changes.now, unit, path: keys };
  }
}
