import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { DumpError, reasonOf } from '../dump/error.js';
import { DUMP_HEADER_BYTES, EXTENSION, encodeDumpHeader, type Place } from '../dump/format.js';

const PREFIX = 'seam-fetched-';

/** A command that was killed could not remove its own. */
function removeAbandoned(): void {
  for (const name of fs.readdirSync(os.tmpdir())) {
    const [, host, pid] = /^seam-fetched-(.*)-(\d+)-\w{6}$/.exec(name) ?? [];
    if (host !== os.hostname()) continue;
    try {
      process.kill(Number(pid), 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ESRCH') removeFolder(path.join(os.tmpdir(), name));
    }
  }
}

function removeFolder(folder: string): void {
  try {
    if (!fs.lstatSync(folder).isDirectory()) return;
    fs.rmSync(path.join(folder, `fetched${EXTENSION}`), { force: true });
    fs.rmdirSync(folder);
  } catch {
    // It is another user's, or gone.
  }
}

/** A private, temporary dump of what was fetched from a database, since the replay process reads only dumps. */
export class FetchedDump {
  readonly recordings = new Map<string, Place>();
  readonly sources = new Map<string, Place>();
  #dump: string | undefined;
  #bytes = DUMP_HEADER_BYTES;

  add(places: Map<string, Place>, records: [key: string, record: Uint8Array][]): void {
    try {
      this.#dump ??= this.#create();
      fs.writeFileSync(this.#dump, Buffer.concat(records.map(([, record]) => record)), { flag: 'a', mode: 0o600 });
    } catch (error) {
      this.remove();
      throw new DumpError(`cannot write a temporary dump in ${os.tmpdir()}: ${reasonOf(error)}`);
    }
    for (const [key, { length: bytes }] of records) {
      places.set(key, { dump: this.#dump, offset: this.#bytes, bytes });
      this.#bytes += bytes;
    }
  }

  readonly remove = (): void => {
    if (this.#dump !== undefined) removeFolder(path.dirname(this.#dump));
    process.off('exit', this.remove);
    this.#dump = undefined;
    this.#bytes = DUMP_HEADER_BYTES;
    this.recordings.clear();
    this.sources.clear();
  };

  #create(): string {
    removeAbandoned();
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), `${PREFIX}${os.hostname()}-${process.pid}-`));
    const dump = path.join(folder, `fetched${EXTENSION}`);
    fs.writeFileSync(dump, encodeDumpHeader(), { mode: 0o600 });
    process.on('exit', this.remove);
    return dump;
  }
}
