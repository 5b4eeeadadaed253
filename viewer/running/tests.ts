import path from 'node:path';
import { TestFolder } from '../../replay/generate/folder.js';
import { DEFAULT_OUT, generateTest } from '../../replay/generate/generate.js';
import type { GeneratedFile } from '../../replay/generate/test-file.js';
import { RUNNERS, runnerOf } from '../../replay/generate/text/style.js';
import type { GeneratedTest, Input } from '../api/index.js';
import { ViewerError } from '../error.js';
import type { Library } from '../list/library.js';

const DRAFTS_KEPT = 20;

/** Tests of single recordings. What is saved is what was shown. */
export class Tests {
  readonly #library: Library;
  readonly #root: string;
  readonly #drafts = new Map<number, { out: string; files: GeneratedFile[] }>();
  #latest = 0;

  constructor(library: Library, root: string) {
    this.#library = library;
    this.#root = root;
  }

  async generate({ id, runner = runnerOf(this.#root) }: Input<'generateTest'>): Promise<GeneratedTest> {
    if (!RUNNERS.includes(runner)) throw new ViewerError(`The runner must be one of ${RUNNERS.join(', ')}.`);
    const entry = await this.#library.find(id);
    await this.#library.fetch([entry]);
    // A folder of its own, since its file would otherwise replace that of all the method's tests.
    const out = `${DEFAULT_OUT}/${id.replace(/[^\w-]/g, '_').slice(0, 60)}`;
    const made = await generateTest(this.#library.store, entry, { root: this.#root, runner, out });
    if ('leftOut' in made) throw new ViewerError(`This recording cannot become a test: ${made.leftOut}`);
    this.#drafts.set(++this.#latest, { out, files: made.files });
    this.#drafts.delete(this.#latest - DRAFTS_KEPT);
    const files = made.files.map(({ path, content }) => ({
      path: `${out}/${path}`,
      text: typeof content === 'string' ? content : undefined,
    }));
    return { draft: this.#latest, runner, files, replaysBecause: made.replaysBecause };
  }

  save(number: number): void {
    const draft = this.#drafts.get(number);
    if (!draft) throw new ViewerError('That test is too old: generate it again.');
    const folder = new TestFolder(path.join(this.#root, draft.out), { force: false, dryRun: false });
    const { edited } = folder.place(draft.files);
    if (edited.length > 0) throw new ViewerError(`Nothing was saved, since ${draft.out}/${edited[0]} has been edited.`);
  }
}
