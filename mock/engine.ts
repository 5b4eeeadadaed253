// The mock server's state: its settings, which follow their files, and its recordings.
import fs from 'node:fs';
import path from 'node:path';
import { loadMockFile, mockFilePaths } from './config/mock-file.js';
import { joinSettings, readSettings, type Settings } from './config/settings.js';
import { Watcher } from './config/watcher.js';
import { messageOf } from './error.js';
import { projectAt } from './project.js';
import { Recordings } from './recordings/recordings.js';
import { makeSetup, type Setup } from './setup.js';
import type { Log } from './source.js';
import type { MockOptions } from './types.js';

const AT_START = ['port', 'host', 'https', 'forward', 'from', 'record'] as const;
const MOST_REMEMBERED = 1000;

const toStderr: Log = (message) => console.error(`seam-agent mock: ${message.replace(/[^\P{Cc}\n]/gu, '?')}`);

export class Engine {
  readonly log: Log;
  /** These two are there once `ready` has resolved. */
  setup!: Setup;
  recordings!: Recordings;
  readonly ready: Promise<void>;
  readonly #watcher = new Watcher();
  readonly #files = new Set<string>();
  readonly #told = new Set<string>();
  #mockFiles: string[] = [];

  constructor({ cwd = '.', config, log = toStderr, ...given }: MockOptions) {
    this.log = log;
    this.ready = this.#start(path.resolve(cwd), config, given);
  }

  /** Those that exist. */
  get mockFiles(): string[] {
    return this.#mockFiles.filter((file) => fs.existsSync(file));
  }

  /** For what a client can cause again and again. */
  logOnce(message: string): void {
    if (this.#told.has(message) || this.#told.size >= MOST_REMEMBERED) return;
    this.#told.add(message);
    this.log(message);
  }

  async close(): Promise<void> {
    this.#watcher.close();
    await this.ready.catch(() => {});
    await this.recordings?.close();
  }

  async #start(cwd: string, config: MockOptions['config'], options: object): Promise<void> {
    const given = readSettings(options, cwd, 'the options');
    this.#mockFiles = config === undefined ? mockFilePaths(cwd) : config === false ? [] : [path.resolve(cwd, config)];
    this.#watcher.add(this.#mockFiles);
    const load = async (): Promise<Setup> => {
      try {
        const all: Settings[] = [given];
        for (const file of config ? this.#mockFiles : this.mockFiles) all.push(await loadMockFile(file, this.#files));
        return await makeSetup(joinSettings(all), cwd, this.#files, this.log, this.setup);
      } finally {
        this.#watcher.add(this.#files);
      }
    };
    const setup = await load();
    this.recordings = new Recordings(projectAt(cwd), this.log);
    await this.recordings.open(setup.settings);
    this.setup = setup;
    this.#watcher.start(async () => {
      try {
        this.setup = await load();
        const changed = AT_START.filter(
          (key) => JSON.stringify(this.setup.settings[key]) !== JSON.stringify(setup.settings[key]),
        );
        this.log(
          `reloaded the rules${changed.length > 0 ? `, but a change of "${changed.join('", "')}" needs a restart` : ''}`,
        );
      } catch (error) {
        this.log(`the old rules stay: ${messageOf(error)}`);
      }
    });
  }
}
