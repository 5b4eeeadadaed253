// The folder of generated tests. A list of what was written tells a file that the user has edited since.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { DumpError, reasonOf } from '../../recording/dump/error.js';
import { EXTENSION } from '../../recording/dump/format.js';
import { type GeneratedFile, RECORDINGS } from './test-file.js';

export const WRITTEN_LIST = '.seam-tests.json';
const VERSION = 1;

/** For each test file, the checksums of itself and of the files that it reads. */
type Written = Record<string, Record<string, string>>;

export interface Placed {
  status: 'written' | 'unchanged' | 'kept';
  /** For `kept`: the files that would have been overwritten. */
  edited: string[];
}

/** Git may have changed the line ends. */
function checksumOf(content: string | Uint8Array): string {
  const text = Buffer.from(content).toString('latin1').replaceAll('\r\n', '\n');
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

function readList(file: string): Written {
  let list: { version?: number; tests?: Written } | undefined;
  try {
    list = JSON.parse(fs.readFileSync(file, 'utf8'));
  } catch {
    // Without it, every file that differs counts as edited.
  }
  if ((list?.version ?? 0) > VERSION) throw new DumpError(`${file} is from a newer seam-agent: update this one`);
  return { ...list?.tests };
}

export class TestFolder {
  readonly #written: Written;

  constructor(
    private readonly folder: string,
    private readonly options: { force: boolean; dryRun: boolean },
  ) {
    this.#written = readList(path.join(folder, WRITTEN_LIST));
  }

  #onDisk(name: string): string | undefined {
    const file = path.join(this.folder, name);
    return fs.existsSync(file) ? checksumOf(fs.readFileSync(file)) : undefined;
  }

  #write(name: string, content: string | Uint8Array): void {
    const file = path.join(this.folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content);
  }

  /** Writes a test file and all that it reads, or none of them. */
  place(files: GeneratedFile[]): Placed {
    try {
      return this.#place(files);
    } catch (error) {
      throw new DumpError(`cannot write to ${this.folder}: ${reasonOf(error)}`);
    }
  }

  #place(files: GeneratedFile[]): Placed {
    const before = { ...this.#written[files[0].path] };
    const now = Object.fromEntries(files.map((file) => [file.path, checksumOf(file.content)]));
    const differing = files.filter((file) => this.#onDisk(file.path) !== now[file.path]);
    const edited = differing
      .map((file) => file.path)
      .filter((name) => ![undefined, before[name]].includes(this.#onDisk(name)));
    if (edited.length > 0 && !this.options.force) return { status: 'kept', edited };
    const placed: Placed = { status: differing.length > 0 ? 'written' : 'unchanged', edited: [] };
    if (this.options.dryRun) return placed;

    for (const file of differing) this.#write(file.path, file.content);
    // The project may ignore dumps, and these are part of its tests.
    const ignoreFile = `${RECORDINGS}/.gitignore`;
    if (files.some((file) => file.path.endsWith(EXTENSION)) && !this.#onDisk(ignoreFile))
      this.#write(ignoreFile, `!*${EXTENSION}\n`);
    this.#written[files[0].path] = now;
    const inUse = new Set(Object.values(this.#written).flatMap((each) => Object.keys(each ?? {})));
    for (const [name, checksum] of Object.entries(before)) {
      const isOurs = /^\w+\/[^/\\]+$/.test(name) && this.#onDisk(name) === checksum;
      if (isOurs && !inUse.has(name)) fs.rmSync(path.join(this.folder, name));
    }
    this.#write(WRITTEN_LIST, `${JSON.stringify({ version: VERSION, tests: this.#written }, null, 2)}\n`);
    return placed;
  }
}
