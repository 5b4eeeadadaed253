import { shorten } from '../../recording/render/primitive.js';
import { bold, type Paint } from './colour.js';

export interface Column<Row> {
  title: string;
  /** One line, already inert. */
  text(row: Row): string;
  alignRight?: boolean;
  paint?(row: Row): Paint | undefined;
}

const GAP = '  ';
const LAST_COLUMN_AT_LEAST = 24;

/** The last column is cut to keep each row within `width`. */
export function* tableLines<Row>(columns: Column<Row>[], rows: Row[], width: number): Generator<string> {
  const cells = rows.map((row) => columns.map((column) => column.text(row)));
  const widths = columns
    .slice(0, -1)
    .map(({ title }, i) => cells.reduce((most, row) => Math.max(most, row[i].length), title.length));
  const left = Math.max(
    LAST_COLUMN_AT_LEAST,
    widths.reduce((rest, taken) => rest - taken - GAP.length, width),
  );
  const fit = (text: string, i: number): string => {
    if (i === widths.length) return shorten(text, left);
    return columns[i].alignRight ? text.padStart(widths[i]) : text.padEnd(widths[i]);
  };
  yield bold(columns.map(({ title }, i) => fit(title, i)).join(GAP));
  for (let r = 0; r < rows.length; r++) {
    yield cells[r].map((text, i) => columns[i].paint?.(rows[r])?.(fit(text, i)) ?? fit(text, i)).join(GAP);
  }
}
