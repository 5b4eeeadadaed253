import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Page, Query, Row } from '../../api/list.js';
import { useCell } from '../cell.js';
import { useLoad } from '../load.js';
import type { Scroller } from '../parts/virtual.js';
import { ask } from '../server.js';
import { pulse } from '../shell/live.js';

/** A page begins a step above the view, and is four steps long. */
const STEP = 50;
const AGE_STEP_MS = 10_000;

export const keyOf = ({ summary, group }: Row): string => (group ? `group ${group.key}` : summary.id);

/** The rows around the view. When recordings arrive above it, the view stays on the rows that it shows. */
export function useRows(query: Query) {
  const version = useCell(pulse)?.version;
  const scroller = useRef<Scroller>(null);
  const [offset, setOffset] = useState(0);
  const [tick, setTick] = useState(0);
  const shown = useRef<{ page: Page; query: Query } | undefined>(undefined);
  const rowAt = (index: number): Row | undefined => shown.current?.page.rows[index - shown.current.page.offset];

  const loaded = useLoad(async () => {
    const first = scroller.current?.first ?? 0;
    const top = first > 0 && shown.current?.query === query ? rowAt(first) : undefined;
    const anchor = top && { id: top.summary.id, isGroup: !!top.group };
    const page = await ask('page', { query, offset, limit: 4 * STEP, anchor });
    return { page, query, shift: page.anchorAt === undefined ? 0 : page.anchorAt - first };
  }, [query, offset, version, tick]);
  // What is shown stays when the server has gone.
  shown.current = loaded.value ?? shown.current;

  useLayoutEffect(() => {
    if (loaded.value?.shift) scroller.current?.shift(loaded.value.shift);
  }, [loaded.value]);
  useLayoutEffect(() => scroller.current?.reveal(0), [query.filter, query.isGrouped]);
  useEffect(() => {
    const timer = query.filter.within ? setInterval(() => setTick(Date.now()), AGE_STEP_MS) : undefined;
    return () => clearInterval(timer);
  }, [query.filter.within]);

  const onFirst = (first: number): void => setOffset(Math.max(0, Math.floor(first / STEP) - 1) * STEP);
  const { problem, isBusy } = loaded;
  return { page: shown.current?.page, problem, isBusy, rowAt, scroller, onFirst };
}

export type Rows = ReturnType<typeof useRows>;
