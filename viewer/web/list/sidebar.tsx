import { errorText, placeText } from '../../../recording/failure-words.js';
import type { Row } from '../../api/list.js';
import { useCell } from '../cell.js';
import { Button } from '../parts/button.js';
import { Empty, Notice, Problem } from '../parts/frames.js';
import { Icon } from '../parts/icon.js';
import { pulse, silence } from '../shell/live.js';
import { openRecording } from '../shell/tabs.js';
import { callOf, count, duration, fullTime, number, outcomeOf, shortTime, titleOf, toneOf, visible } from '../words.js';
import { Filters } from './filters.js';
import { clearFilter, isNarrowed, query, setGroupOpen } from './query.js';
import { RowList } from './row-list.js';
import { isSelected, removeChosen, SelectionBar, selection, toggle } from './selection.js';
import { useRows } from './use-rows.js';

const ROW_HEIGHT = 68;

/** What a row says last. Above it, a failure has its cause, and any other call what was called. */
function lastLineOf(row: Row): string {
  const { cause, group, summary } = row;
  if (!cause) return outcomeOf(row);
  if (group?.isMixed) return `${callOf(row)} and others`;
  return visible([callOf(row), summary.http?.status].filter(Boolean).join(' · '));
}

function content(row: Row) {
  const { summary, group, tags, cause, name } = row;
  const place = visible(placeText(cause) ?? '');
  return (
    <>
      <span class="mark">
        <Icon name={toneOf(row)} />
        <input
          type="checkbox"
          tabIndex={-1}
          aria-label="Select"
          checked={isSelected(row)}
          onChange={() => toggle(row)}
        />
      </span>
      <span class="name">
        <strong class="clipped">{cause && !name ? visible(cause.name) : titleOf(row)}</strong>
        {place && (
          <span class="place clipped" title={place}>
            {place.replace(/^.*\//s, '')}
          </span>
        )}
        {tags.slice(0, 2).map((tag) => (
          <span key={tag} class="tag clipped">
            {visible(tag)}
          </span>
        ))}
      </span>
      <time title={fullTime(summary.startedAt)}>{shortTime(summary.startedAt)}</time>
      {cause && (
        <span class="clipped told bad message" title={visible(cause.message)}>
          {visible(name ? errorText(cause) : cause.message)}
        </span>
      )}
      <span class={`clipped told ${cause ? '' : toneOf(row)}`}>
        {lastLineOf(row)}
        {!group && <span class="muted">{visible([` · #${row.index}`, summary.host].filter(Boolean).join(' · '))}</span>}
      </span>
      {group ? (
        <button
          type="button"
          class="group"
          tabIndex={-1}
          aria-expanded={group.isOpen}
          aria-label={`${number(group.count)} like failures`}
          title={`${number(group.count)} like failures since ${fullTime(group.firstAt)}`}
          onClick={() => setGroupOpen(group.key, !group.isOpen)}
        >
          ×{number(group.count)}
          <Icon name="right" />
        </button>
      ) : (
        <span class="took">{duration(summary.durationMs)}</span>
      )}
    </>
  );
}

function fold({ group, memberOf }: Row, isOpen: boolean): void {
  const key = group?.key ?? memberOf;
  if (key !== undefined) setGroupOpen(key, isOpen);
}

const KEYS = {
  ' ': toggle,
  x: toggle,
  Delete: removeChosen,
  Backspace: removeChosen,
  ArrowRight: (row: Row) => fold(row, true),
  ArrowLeft: (row: Row) => fold(row, false),
};

export function Sidebar() {
  const asked = useCell(query);
  const problems = useCell(pulse)?.problems ?? [];
  const isOffline = useCell(silence) !== undefined;
  const rows = useRows(asked);
  const { page } = rows;
  useCell(selection);
  const selectAll = (): void => {
    selection.value = page && { count: page.matching, newest: page.newest };
  };
  const regroup = (): void => {
    query.value = { ...asked, isGrouped: !asked.isGrouped };
  };
  return (
    <>
      <Filters />
      {problems.length > 0 && <Notice tone="warn">{problems.join('\n')}</Notice>}
      {!isOffline && <Problem of={rows} />}
      {page?.length === 0 &&
        (isNarrowed(asked.filter) ? (
          <Empty title="No recording fits">
            <Button label="Clear the filters" onClick={clearFilter} />
          </Empty>
        ) : (
          <Empty title="No recordings">
            <p>They appear here as your app writes them.</p>
          </Empty>
        ))}
      <RowList
        isMain
        label="Recordings"
        rowHeight={ROW_HEIGHT}
        {...{ rows, content, isSelected }}
        keys={KEYS}
        onOpen={({ summary }) => openRecording(summary.id)}
      />
      <SelectionBar />
      {page?.searchedValuesOf && (
        <p class="footnote">Values were searched in the newest {number(page.searchedValuesOf)} only.</p>
      )}
      <footer>
        <span class="tally clipped">
          {page && `${count(page.matching, 'recording')}${page.failed ? `, ${number(page.failed)} failed` : ''}`}
        </span>
        <Button look="quiet" label="Select all" disabled={!page?.length} onClick={selectAll} />
        <label class="check" title="Group failures by their cause">
          <input type="checkbox" checked={asked.isGrouped} onChange={regroup} />
          Group
        </label>
      </footer>
    </>
  );
}
