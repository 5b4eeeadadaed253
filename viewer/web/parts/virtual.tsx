import type { ComponentChild, HTMLAttributes, RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** Browsers lay out nothing much taller. Past it, a pixel of scrolling stands for several. */
const TALLEST = 8_000_000;
const SPARE_ROWS = 6;

export interface Scroller {
  /** The first row in view, and how many fit. */
  first: number;
  fitting: number;
  reveal(index: number, how?: 'centre'): void;
  shift(rows: number): void;
}

interface Props extends Omit<HTMLAttributes<HTMLDivElement>, 'ref'> {
  length: number;
  rowHeight: number;
  row(index: number): ComponentChild;
  scroller?: RefObject<Scroller | null>;
  onFirst?(first: number): void;
}

/** A list of any length that draws only the rows in view. */
export function Virtual({ length, rowHeight, row, scroller, onFirst, class: name, ...rest }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const [view, setView] = useState({ top: 0, height: 600 });
  const measure = (): void => {
    // A hidden tab has no size, and keeps its rows.
    if (box.current?.clientHeight) setView({ top: box.current.scrollTop, height: box.current.clientHeight });
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    observer.observe(box.current as Element);
    return () => observer.disconnect();
  }, []);

  const height = Math.min(length * rowHeight, TALLEST);
  const scale = height === TALLEST ? (length * rowHeight - view.height) / (height - view.height) : 1;
  const scrolled = Math.max(0, Math.min(view.top, height - view.height));
  const first = Math.floor((scrolled * scale) / rowHeight);
  const fitting = Math.ceil(view.height / rowHeight);
  const start = Math.max(0, first - SPARE_ROWS);
  const end = Math.min(length, first + fitting + SPARE_ROWS);
  useLayoutEffect(() => onFirst?.(first), [first]);

  const scrollBy = (pixels: (top: number, room: number) => number): void => {
    if (!box.current) return;
    box.current.scrollTop += pixels(box.current.scrollTop * scale, box.current.clientHeight) / scale;
    measure();
  };
  const reveal: Scroller['reveal'] = (index, how) =>
    scrollBy((top, room) => {
      const [above, below] = [index * rowHeight - top, (index + 1) * rowHeight - top - room];
      const margin = how ? 2 * rowHeight : 0;
      if (above >= margin && below <= -margin) return 0;
      return how ? (above + below) / 2 : above < 0 ? above : below;
    });
  if (scroller) scroller.current = { first, fitting, reveal, shift: (rows) => scrollBy(() => rows * rowHeight) };

  return (
    <div {...rest} class={`virtual ${name}`} ref={box} onScroll={measure}>
      <div style={{ height: `${height}px` }}>
        <div style={{ transform: `translateY(${start * rowHeight - scrolled * (scale - 1)}px)` }}>
          {Array.from({ length: Math.max(0, end - start) }, (_, i) => row(start + i))}
        </div>
      </div>
    </div>
  );
}
