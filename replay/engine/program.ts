import { staleSources } from '../../instrument/load/working-source.js';
import { Lines } from '../../instrument/syntax/lines.js';
import type { Outline } from '../../instrument/syntax/outline.js';
import type { Source } from '../../recording/recording.js';
import type { Difference } from '../result.js';
import { outsideReplay } from './realm.js';
import type { Session } from './session.js';
import { findAliased } from './source/aliases.js';
import type { Correspondence } from './source/correspondence.js';
import {
  alignedOutline,
  correspondenceOf,
  findFile,
  originalTexts,
  recordedOutline,
  workingOutline,
} from './source/files.js';
import { findMovedFile } from './source/moved-file.js';

/** A file as this replay runs it. */
export interface Module {
  /** Its place among the recording's modules. A file that the recording never saw has none. */
  index: number | undefined;
  outline: Outline;
  pairs: Correspondence | undefined;
}

const sameText = (a: string | undefined, b: string | undefined): boolean =>
  a === b || a?.replace(/^\ufeff|\r/g, '') === b?.replace(/^\ufeff|\r/g, '');

export function whereIn(source: Source, file: string, line: number): Difference['where'] {
  const text = originalTexts(source).get(file) ?? '';
  const { starts } = new Lines(text);
  return {
    file,
    line,
    text:
      line <= starts.length
        ? text
            .slice(starts[line - 1], starts[line])
            .trimEnd()
            .slice(0, 500)
        : '',
  };
}

export function whereAt(outline: Outline, offset: number): Difference['where'] {
  const { file, line } = outline.originOf(offset);
  return whereIn(outline.source, file, line);
}

/** The files of one replay. Each is read when it is first needed. */
export class Program {
  readonly changedFiles = new Set<string>();
  private readonly aliases = new Map<string, string | undefined>();
  private readonly modules = new Map<number | string, Module | Error>();

  constructor(private readonly session: Session) {}

  /** Gives the error that says why, where the file is gone or does not compile. */
  moduleAt(index: number): Module | Error {
    return this.load(index, () => {
      const { recording, request } = this.session;
      const source = recording.sources[index];
      const onDisk = request.asRecorded ? undefined : this.workingOutlineOf(source);
      const outline = onDisk ? alignedOutline(onDisk, source) : recordedOutline(source);
      if (onDisk) this.noteChanges(source, outline.source, onDisk.source);
      return { index, outline, pairs: correspondenceOf(source, outline) };
    });
  }

  /** Whether a file that this replay has read differs from the recorded one. */
  isEdited(index: number): boolean {
    const module = this.modules.get(index);
    return module !== undefined && !(module instanceof Error) && module.pairs?.same === false;
  }

  get hasEdits(): boolean {
    return this.changedFiles.size > 0 || this.session.recording.sources.some((_, index) => this.isEdited(index));
  }

  withOutline(outline: Outline | undefined): Module | undefined {
    return [...this.modules.values()].find(
      (each): each is Module => !(each instanceof Error) && each.outline === outline,
    );
  }

  /** The own file that a specifier names, if it names one. */
  imported(from: Module, specifier: string): Module | undefined {
    const { recording, request } = this.session;
    let index = from.index === undefined ? undefined : recording.body.modules[from.index].imports?.[specifier];
    const file = typeof index === 'number' || request.asRecorded ? undefined : this.find(from, specifier);
    if (file !== undefined) index = recording.sources.findIndex((source) => source.file === file);
    let found: Module | Error | undefined;
    if (typeof index === 'number' && index >= 0) found = this.moduleAt(index);
    else if (file !== undefined) {
      const toolchain = /\.[cm]?tsx?$/.test(file) ? from.outline.source.toolchain : undefined;
      found = this.load(file, () => ({
        index: undefined,
        outline: workingOutline(request.root, file, toolchain),
        pairs: undefined,
      }));
    }
    return found instanceof Error ? undefined : found;
  }

  /** A file from the root, whether or not the recording has it. A compiled one is also known by its source. */
  named(file: string): Module | Error {
    const { recording, request } = this.session;
    const { sources } = recording;
    const index = sources.findIndex(
      (source) => source.file === file || (source.map && originalTexts(source).has(file)),
    );
    if (index >= 0) return this.moduleAt(index);
    const toolchain = /\.[cm]?tsx?$/.test(file) ? sources.find((source) => source.toolchain)?.toolchain : undefined;
    return this.load(file, () => ({
      index: undefined,
      outline: workingOutline(request.root, file, toolchain),
      pairs: undefined,
    }));
  }

  private find({ outline: { source } }: Module, specifier: string): string | undefined {
    const { root } = this.session.request;
    if (specifier.startsWith('.')) return outsideReplay(() => findFile(root, source.file, specifier));
    // A build has resolved its aliases already.
    if (!source.toolchain || specifier.startsWith('node:')) return undefined;
    if (!this.aliases.has(specifier))
      this.aliases.set(
        specifier,
        outsideReplay(() => findAliased(root, specifier)),
      );
    return this.aliases.get(specifier);
  }

  private workingOutlineOf(source: Source): Outline {
    const { request, notes } = this.session;
    try {
      return workingOutline(request.root, source.file, source.toolchain);
    } catch (error) {
      const moved = findMovedFile(request.root, source, originalTexts(source).get(source.file) ?? '');
      if (moved === undefined) throw error;
      notes.add(`${source.file} is gone, and ${moved} is taken for it.`);
      this.changedFiles.add(moved);
      return workingOutline(request.root, moved, source.toolchain);
    }
  }

  private load(key: number | string, read: () => Module): Module | Error {
    let module = this.modules.get(key);
    if (!module) {
      try {
        module = outsideReplay(() => this.session.preparing(read));
      } catch (error) {
        module = error as Error;
      }
      this.modules.set(key, module);
    }
    return module;
  }

  /** `working` is `onDisk` with the recording's stand-ins for any secrets. */
  private noteChanges(recorded: Source, working: Source, onDisk: Source): void {
    if (recorded.code !== working.code || recorded.map !== working.map) {
      const [before, after] = [originalTexts(recorded), originalTexts(working)];
      const changed = [...before.keys()].filter((file) => !sameText(before.get(file), after.get(file)));
      for (const file of changed) if (changed.length === 1 || file !== recorded.file) this.changedFiles.add(file);
    }
    if (!working.map || working.toolchain) return;
    // What is compared with files on disk must have their secrets.
    const code = recorded.code === working.code ? onDisk.code : recorded.code;
    const map = recorded.map === working.map ? onDisk.map : recorded.map;
    for (const file of staleSources(this.session.request.root, { ...recorded, code, map }, onDisk)) {
      this.changedFiles.add(file);
      this.session.report(
        'unrecorded',
        `${file} has changed since ${working.file} was built from it. Build again, then replay.`,
      );
    }
  }
}
