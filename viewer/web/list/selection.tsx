import { useState } from 'preact/hooks';
import type { Choice, Row } from '../../api/list.js';
import { Cell, useCell } from '../cell.js';
import { Button } from '../parts/button.js';
import { TextPrompt } from '../parts/text-prompt.js';
import { annotate, remove } from '../shell/edits.js';
import { go, linkTo } from '../shell/tabs.js';
import { number } from '../words.js';
import { query } from './query.js';

/** Single recordings, or one group, or all that the filter takes. `newest` keeps out what arrives later. */
type Selection = { rows: Row[] } | { count: number; newest: number; group?: string };

export const selection = new Cell<Selection | undefined>(undefined);

function clear(): void {
  selection.value = undefined;
}

let { filter } = query.value;
query.watch((now) => {
  if (now.filter !== filter) clear();
  filter = now.filter;
});

function selectionOf(row: Row): Selection {
  return row.group ? { count: row.group.count, newest: row.summary.startedAt, group: row.group.key } : { rows: [row] };
}

function choiceOf(chosen: Selection): Choice {
  if ('rows' in chosen) return { ids: chosen.rows.map(({ summary }) => summary.id) };
  return { filter: { ...filter, to: Math.min(filter.to ?? Infinity, chosen.newest) }, group: chosen.group };
}

export function isSelected({ summary, group, memberOf }: Row): boolean {
  const chosen = selection.value;
  if (!chosen) return false;
  if ('rows' in chosen) return !group && chosen.rows.some((row) => row.summary.id === summary.id);
  return summary.startedAt <= chosen.newest && (!chosen.group || chosen.group === (group?.key ?? memberOf));
}

export function toggle(row: Row): void {
  const chosen = selection.value;
  if (chosen && 'rows' in chosen && !row.group) {
    const others = chosen.rows.filter(({ summary }) => summary.id !== row.summary.id);
    const rows = isSelected(row) ? others : [...others, row];
    selection.value = rows.length > 0 ? { rows } : undefined;
  } else selection.value = isSelected(row) ? undefined : selectionOf(row);
}

/** Deletes the selection, or where there is none, the row. */
export function removeChosen(row?: Row): Promise<void> | undefined {
  const chosen = selection.value ?? (row && selectionOf(row));
  clear();
  return chosen && remove(choiceOf(chosen));
}

export function SelectionBar() {
  const chosen = useCell(selection);
  const [isTagging, setTagging] = useState(false);
  if (!chosen) return null;
  const rows = 'rows' in chosen ? chosen.rows.toSorted((a, b) => a.index - b.index) : [];
  const tag = (text: string | undefined): void => {
    setTagging(false);
    if (text) void annotate(choiceOf(chosen), { addTags: text.split(',') });
  };
  return (
    <div class="selection">
      {isTagging ? (
        <TextPrompt label="Tag" onEnd={tag} />
      ) : (
        <strong>{number('rows' in chosen ? rows.length : chosen.count)} selected</strong>
      )}
      <span class="spacer" />
      {rows.length === 2 && (
        <Button label="Compare" onClick={() => go(linkTo(rows[1].summary.id, 'compare', rows[0].summary.id))} />
      )}
      <Button label="Tag" onClick={() => setTagging(true)} />
      <Button label="Delete" onClick={() => removeChosen()} />
      <Button look="icon" icon="close" label="Select none" onClick={clear} />
    </div>
  );
}
