import { isNotes } from '../../recording/store/notes-file.js';
import type { Listed, Notes } from '../../recording/store/store.js';
import { removeUndoably, type Undo } from '../../recording/store/undo.js';
import type { Choice, Edited, NotesChange } from '../api/list.js';
import { ViewerError } from '../error.js';
import { matchesOf } from './filter.js';
import type { Library } from './library.js';
import { groupKeyOf } from './rows.js';

const EDITS_KEPT = 50;
/** What is deleted stays in memory, for undoing. */
const MOST_DELETED = 10_000;

function changed(notes: Notes | undefined, { name, addTags = [], removeTags = [] }: NotesChange): Notes {
  const tags = [...new Set([...(notes?.tags ?? []), ...addTags.map((tag) => tag.trim())])];
  return {
    ...(name !== undefined && { name: name.trim() }),
    ...(addTags.length + removeTags.length > 0 && { tags: tags.filter((tag) => tag && !removeTags.includes(tag)) }),
  };
}

/** Names, tags and deletions. Each is in the store at once, and can be undone while the viewer runs. */
export class Edits {
  readonly #library: Library;
  readonly #undos = new Map<number, Undo>();
  #latest = 0;

  constructor(library: Library) {
    this.#library = library;
  }

  async annotate(choice: Choice, change: NotesChange): Promise<Edited> {
    if (![change.addTags, change.removeTags].every((tags) => isNotes({ name: change.name, tags }))) {
      throw new ViewerError('A name and each tag must be text.');
    }
    const { store } = this.#library;
    return this.#edit(await this.#chosen(choice), async (entries) => {
      const [after, before] = [new Map<string, Notes>(), new Map<string, Notes>()];
      for (const { summary, notes } of entries) {
        const fields = changed(notes, change);
        after.set(summary.id, fields);
        before.set(
          summary.id,
          Object.fromEntries(Object.keys(fields).map((key) => [key, notes?.[key as keyof Notes]])),
        );
      }
      await store.annotate(after);
      return () => store.annotate(before);
    });
  }

  async remove(choice: Choice): Promise<Edited> {
    const chosen = await this.#chosen(choice);
    if (chosen.length > MOST_DELETED) {
      throw new ViewerError(
        'Over 10,000 recordings are too many to undo: narrow the list, or use `seam-agent delete`.',
      );
    }
    return this.#edit(chosen, (entries) => removeUndoably(this.#library.store, entries));
  }

  async undo(edit: number): Promise<void> {
    await this.#library.change(async () => {
      const undo = this.#undos.get(edit);
      if (!undo) throw new ViewerError('That can no longer be undone.');
      await undo();
      this.#undos.delete(edit);
    });
  }

  async #chosen(choice: Choice): Promise<Listed[]> {
    if ('ids' in choice) {
      const ids = new Set(choice.ids);
      return this.#library.entries.filter(({ summary }) => ids.has(summary.id));
    }
    const { entries } = await matchesOf(this.#library, choice.filter);
    return choice.group === undefined ? entries : entries.filter(({ summary }) => groupKeyOf(summary) === choice.group);
  }

  async #edit(entries: Listed[], work: (entries: Listed[]) => Promise<Undo>): Promise<Edited> {
    if (entries.length === 0) throw new ViewerError('None of those recordings is in the store any more.', 404);
    const undo = await this.#library.change(() => work(entries));
    this.#undos.set(++this.#latest, undo);
    this.#undos.delete(this.#latest - EDITS_KEPT);
    return { edit: this.#latest, count: entries.length };
  }
}
