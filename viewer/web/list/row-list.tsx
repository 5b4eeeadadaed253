import type { ComponentChild } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Row } from '../../api/list.js';
import { useCell } from '../cell.js';
import { Virtual } from '../parts/virtual.js';
import { useKeys } from '../shell/keys.js';
import { front } from '../shell/tabs.js';
import { keyOf, type Rows } from './use-rows.js';

interface Props {
  label: string;
  rows: Rows;
  rowHeight: number;
  content(row: Row): ComponentChild;
  onOpen(row: Row): void;
  isSelected?(row: Row): boolean;
  /** For the row under the cursor, by `event.key`. */
  keys?: Record<string, (row: Row) => unknown>;
  /** `j` and `k` move in it from anywhere. */
  isMain?: boolean;
}

/** Recordings, with a cursor for the keyboard. */
export function RowList({ label, rows, rowHeight, content, onOpen, isSelected, keys, isMain = false }: Props) {
  const { page, rowAt, scroller, onFirst } = rows;
  const id = useId();
  const frontKey = useCell(front);
  const length = page?.length ?? 0;
  // Keys can come faster than the page is drawn.
  const cursor = useRef<{ index: number; key?: string }>({ index: -1 });
  const [, draw] = useState({});
  const place = (index: number): void => {
    const row = rowAt(index);
    cursor.current = { index, key: row && keyOf(row) };
    draw({});
  };
  // The cursor stays on its recording as others come and go.
  useLayoutEffect(() => {
    const at = page?.rows.findIndex((row) => keyOf(row) === cursor.current.key) ?? -1;
    place(page && at >= 0 ? page.offset + at : Math.min(cursor.current.index, length - 1));
  }, [page]);

  const moveTo = (index: number): void => {
    place(Math.max(0, Math.min(index, length - 1)));
    scroller.current?.reveal(cursor.current.index);
    document.getElementById(id)?.focus();
  };
  const moveBy = (by: number): void => moveTo(cursor.current.index + by);
  useKeys({ j: () => moveBy(1), k: () => moveBy(-1) }, isMain);

  const onKeyDown = (event: KeyboardEvent): void => {
    const screen = (scroller.current?.fitting ?? 2) - 1;
    const by = { ArrowDown: 1, ArrowUp: -1, PageDown: screen, PageUp: -screen, Home: -length, End: length }[event.key];
    const action = event.key === 'Enter' ? onOpen : keys?.[event.key];
    if ((by === undefined && !action) || event.altKey || event.target !== event.currentTarget) return;
    event.preventDefault();
    const row = rowAt(cursor.current.index);
    if (by !== undefined) moveBy(by);
    else if (row && !event.repeat) action?.(row);
  };

  const line = (index: number) => {
    const row = rowAt(index);
    const style = { height: `${rowHeight}px` };
    if (!row) return <div key={index} class="row blank" style={style} />;
    const isOpen = frontKey === `recording/${row.summary.id}` && !row.group?.isOpen;
    const looks = [index === cursor.current.index && 'cursor', isOpen && 'open', row.memberOf && 'member'];
    const onClick = (event: MouseEvent): void => {
      moveTo(index);
      if (!(event.target as Element).closest('button, input')) onOpen(row);
    };
    const position = { 'aria-posinset': index + 1, 'aria-setsize': length, 'aria-selected': !!isSelected?.(row) };
    return (
      // biome-ignore lint/a11y/useKeyWithClickEvents: the list has the keys, and names this as its active descendant
      <div
        key={index}
        id={`${id}-${index}`}
        role="option"
        tabIndex={-1}
        class={['row', ...looks.filter(Boolean)].join(' ')}
        style={style}
        {...position}
        onClick={onClick}
      >
        {content(row)}
      </div>
    );
  };

  return (
    <Virtual
      id={id}
      class="rows"
      role="listbox"
      tabIndex={0}
      aria-label={label}
      aria-busy={rows.isBusy}
      aria-multiselectable={!!isSelected}
      aria-activedescendant={cursor.current.index < 0 ? undefined : `${id}-${cursor.current.index}`}
      onKeyDown={onKeyDown}
      {...{ length, rowHeight, scroller, onFirst }}
      row={line}
    />
  );
}
