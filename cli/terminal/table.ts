import { shorten } from '../../recording/render/primitive.js';
import { bold, type Paint } from './colour.js';

export interface Column<Row> {
  title: string;
  /** One line, already inert. */
  text(row: Row): string;
  alignRight?: boolean;
  /** Every row's text has the same length. */
  isEven?: boolean;
  paint?(row: Row): Paint | undefined;
}

const GAP = '  ';
const LAST_COLUMN_AT_LEAST = 24;

/** The last column is cut to keep each row within `width`. */
export function* tableLines<Row>(columns: Column<Row>[], rows: Row[], width: number): Generator<string> {
  // Making each cell twice costs less than keeping those of 100,000 rows.
  const widthOf = ({ title, text, isEven }: Column<Row>): number =>
    (isEven ? rows.slice(0, 1) : rows).reduce((most, row) => Math.max(most, text(row).length), title.length);
  const widths = columns.slice(0, -1).map(widthOf);
  const left = Math.max(
    LAST_COLUMN_AT_LEAST,
    widths.reduce((rest, taken) => rest - taken - GAP.length, width),
  );
  const fit = (text: string, i: number): string => {
    if (i === widths.length) return shorten(text, left);
    return columns[i].alignRight ? text.padStart(widths[i]) : text.padEnd(widths[i]);
  };
  yield bold(columns.map(({ title }, i) => fit(title, i)).join(GAP));
  for (const row of rows) {
    const cells = columns.map(({ text, paint }, i) => {
      const cell = fit(text(row), i);
      return paint?.(row)?.(cell) ?? cell;
    });
    yield cells.join(GAP);
  }
}
