import type { Choice, Edited, NotesChange } from '../../api/list.js';
import { messageOf } from '../../error.js';
import { keptCell } from '../cell.js';
import { ask } from '../server.js';
import { count } from '../words.js';
import { refresh } from './live.js';
import { tell } from './toast.js';

const edits = keptCell<number[]>('sessionStorage', `edits${location.search.slice(-8)}`, []);

let turn = Promise.resolve();

/** One after the other, so that an undo which follows at once finds the edit that it is meant for. */
function reported(work: () => Promise<void>): Promise<void> {
  turn = turn.then(work).catch((error) => tell({ text: messageOf(error), isProblem: true }));
  return turn.then(refresh);
}

function edit(verb: string, send: () => Promise<Edited>): Promise<void> {
  return reported(async () => {
    const edited = await send();
    edits.value = [...edits.value, edited.edit];
    tell({ text: `${verb} ${count(edited.count, 'recording')}.`, canUndo: true });
  });
}

export function annotate(choice: Choice, change: NotesChange): Promise<void> {
  const verb = change.name !== undefined ? 'Named' : change.addTags ? 'Tagged' : 'Took the tag off';
  return edit(verb, () => ask('annotate', { choice, change }));
}

export const remove = (choice: Choice): Promise<void> => edit('Deleted', () => ask('remove', { choice }));

export function undo(): Promise<void> {
  return reported(async () => {
    const latest = edits.value.at(-1);
    if (latest === undefined) return tell({ text: 'There is nothing to undo.' });
    edits.value = edits.value.slice(0, -1);
    await ask('undo', { edit: latest }).catch((error) => {
      edits.value = [...edits.value, latest];
      throw error;
    });
    tell({ text: 'Undone.' });
  });
}
