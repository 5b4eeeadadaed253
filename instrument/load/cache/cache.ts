import fs from 'node:fs';
import path from 'node:path';
import type { Format } from '../module-format.js';
import { openCacheFolder } from './folder.js';
import { buildStamp, fileStamp } from './stamp.js';

export interface Rewritten {
  code: string;
  format: Format;
  /** Whether a rule matches a function in the file. */
  hasRoot: boolean;
  /** The source map file that went into `code`, or would have if it existed. */
  mapFile?: string;
}

/** An entry is this as one line of JSON, then the original code, then the rewritten code. */
interface Header extends Omit<Rewritten, 'code'> {
  key: string;
  mapStamp?: string;
  length: number;
}

const WRITES_BETWEEN_PRUNINGS = 2000;

/** Two rounds of FNV-1a, 64 bits in all. Loading node:crypto would cost more than the rest of a warm start. */
function digest(text: string): string {
  let low = 0x811c9dc5;
  let high = 0x1b873593;
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ text.charCodeAt(index), 0x5bd1e995) ^ (high >>> 15);
  }
  return (low >>> 0).toString(36) + (high >>> 0).toString(36);
}

/**
 * Rewritten code on disk. An entry holds the code that it was made from, and is used only if that is equal, so a
 * file has one entry however often it is edited, and a collision of names is only a miss.
 */
export class RewriteCache {
  readonly #folder: string | undefined;
  readonly #variant: string;
  readonly #build: string;
  #writes = 0;

  /** `variant` holds all that the result depends on, beside the file and our own build. */
  constructor(root: string, variant: string) {
    this.#folder = openCacheFolder(root);
    this.#variant = digest(`${root}\0${variant}`);
    this.#build = this.#folder ? digest(buildStamp()) : '';
  }

  get(name: string, original: string): Rewritten | undefined {
    if (!this.#folder) return undefined;
    try {
      const text = fs.readFileSync(this.#fileOf(name), 'utf8');
      const start = text.indexOf('\n') + 1;
      const end = start + original.length;
      const { key, length, format, hasRoot, mapFile, mapStamp } = JSON.parse(text.slice(0, start)) as Header;
      if (key !== this.#keyOf(name) || text.slice(start, end) !== original) return undefined;
      // After a power cut a file can have its full length, and zeros at its end.
      if (text.length - end !== length || text.endsWith('\0')) return undefined;
      if (mapFile !== undefined && fileStamp(mapFile) !== mapStamp) return undefined;
      return { code: text.slice(end), format, hasRoot };
    } catch {
      return undefined;
    }
  }

  set(name: string, original: string, { code, ...facts }: Rewritten): void {
    if (!this.#folder) return;
    const mapStamp = facts.mapFile && fileStamp(facts.mapFile);
    const header: Header = { ...facts, key: this.#keyOf(name), mapStamp, length: code.length };
    const file = this.#fileOf(name);
    const draft = `${file}.${process.pid.toString(36)}${process.hrtime.bigint().toString(36)}`;
    try {
      if (this.#writes++ % WRITES_BETWEEN_PRUNINGS === 0) {
        (require('./prune.js') as typeof import('./prune.js')).pruneCache(this.#folder);
      }
      fs.writeFileSync(draft, `${JSON.stringify(header)}\n${original}${code}`, { mode: 0o600, flag: 'wx' });
      fs.renameSync(draft, file);
    } catch {
      try {
        fs.unlinkSync(draft);
      } catch {
        // The draft was never made.
      }
    }
  }

  #keyOf(name: string): string {
    return `${this.#build} ${this.#variant} ${name}`;
  }

  #fileOf(name: string): string {
    return `${this.#folder}${path.sep}${this.#variant}${digest(name)}.entry`;
  }
}
