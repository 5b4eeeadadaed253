import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { relativePath } from '../../instrument/load/package-paths.js';
import { readWorkingSource } from '../../instrument/load/working-source.js';
import type { FunctionName, ModuleName } from '../../instrument/names.js';
import { functionNames } from '../../instrument/syntax/outline.js';
import { reasonOf } from '../log.js';
import type { MethodMatcher } from './method.js';

export interface OwnFile {
  path: string;
  module: ModuleName;
}

export interface Found {
  module: ModuleName;
  fn: FunctionName;
}

export interface Findings {
  /** The files that the rule names, itself or through their source maps. */
  files: string[];
  /** Every function in those. */
  functions: Found[];
  matches: Found[];
  /** Why some of the files could not be read. */
  faults: string[];
}

type Reading = { functions: Found[]; fault?: string };

/** Finds what rules match in files of own code, by reading them. It runs none of them. */
export class Survey {
  readonly files: OwnFile[];
  readonly #root: string;
  readonly #readings = new Map<OwnFile, Reading>();
  #compiled: OwnFile[] | undefined;

  constructor(root: string, files: OwnFile[]) {
    this.#root = root;
    this.files = files;
  }

  search(matcher: MethodMatcher): Findings {
    const named = this.files.filter(({ module }) => matcher.namesFile(module));
    const direct = this.#searchIn(named, matcher);
    if (direct.matches.length > 0 || matcher.method.kind !== 'path') return direct;

    // The rule may name the source of compiled code, which is not here or which only its own build can compile.
    this.#compiled ??= this.files.filter(hasSourceMap);
    const outputs = this.#compiled.filter((file) =>
      this.#read(file).functions.some(({ fn }) => fn.original && matcher.namesSource(fn.original.file)),
    );
    const mapped = this.#searchIn(outputs, matcher);
    return mapped.matches.length > 0 || (direct.functions.length === 0 && outputs.length > 0) ? mapped : direct;
  }

  /** The files, and the sources of those that a search has found to be compiled. */
  knownFiles(): string[] {
    const sources = [...this.#readings.values()].flatMap(({ functions }) =>
      functions.flatMap(({ fn }) => fn.original?.file ?? []),
    );
    return [...new Set([...this.files.map(({ module }) => module.file), ...sources])];
  }

  #searchIn(files: OwnFile[], matcher: MethodMatcher): Findings {
    const readings = files.map((file) => this.#read(file));
    const functions = readings
      .flatMap((reading) => reading.functions)
      .filter(({ module, fn }) => matcher.lineOf(module, fn) !== undefined);
    return {
      files: files.map(({ module }) => module.file),
      functions,
      matches: functions.filter(({ module, fn }) => matcher.matches(module, fn)),
      faults: readings.flatMap(({ fault }) => fault ?? []),
    };
  }

  #read(file: OwnFile): Reading {
    let reading = this.#readings.get(file);
    if (reading) return reading;
    try {
      reading = { functions: functionsIn(this.#root, file).map((fn) => ({ module: file.module, fn })) };
    } catch (error) {
      // The advice that ends these messages is for replay.
      const reason = reasonOf(error).replace(/, or replay with \S+$/, '');
      reading = { functions: [], fault: `${file.module.file} cannot be read: ${reason}` };
    }
    this.#readings.set(file, reading);
    return reading;
  }
}

function functionsIn(root: string, { module }: OwnFile): FunctionName[] {
  // Source is read only from under a root, so a file that `include` adds from above is read from further up.
  const up = /^(\.\.\/)*/.exec(module.file)?.[0] ?? '';
  const base = resolve(root, up);
  return functionNames(readWorkingSource(base, module.file.slice(up.length))).map((fn) =>
    up && fn.original
      ? { ...fn, original: { ...fn.original, file: relativePath(root, resolve(base, fn.original.file)) } }
      : fn,
  );
}

function hasSourceMap({ path }: OwnFile): boolean {
  try {
    return /\.[cm]?js$/.test(path) && readFileSync(path).includes('sourceMappingURL=');
  } catch {
    return false;
  }
}
