import { useState } from 'preact/hooks';
import type { DiffRow, Side } from '../../api/recording.js';
import { count, visible } from '../words.js';
import { Button } from './button.js';
import { Code } from './code.js';

const CONTEXT = 3;
const FOLDED_FROM = 12;

export const differs = (rows: DiffRow[]): boolean => rows.some((row) => !('same' in row));

function Half({ side, name }: { side?: Side; name: string }) {
  if (!side) return <td class="absent" />;
  return <td class={name}>{side.map((part, i) => (i % 2 ? <mark key={i}>{visible(part)}</mark> : visible(part)))}</td>;
}

/** Two texts side by side. Long stretches that are the same are folded. */
export function Diff({ rows, titles }: { rows: DiffRow[]; titles?: [string, string] }) {
  const [isWhole, setWhole] = useState(rows.length < FOLDED_FROM);
  const isNear = (i: number): boolean => differs(rows.slice(Math.max(0, i - CONTEXT), i + CONTEXT + 1));
  const shown = isWhole ? rows : rows.map((row, i) => (isNear(i) ? row : undefined));
  const folded = shown.filter((row) => !row).length;
  const line = (row: DiffRow | undefined, i: number) => {
    if (row && 'same' in row) {
      const cell = (side: string) => (
        <td key={side}>
          <Code text={row.same} />
        </td>
      );
      return <tr key={i}>{['left', 'right'].map(cell)}</tr>;
    }
    if (!row && i > 0 && !shown[i - 1]) return null;
    return (
      <tr key={i} class={row ? undefined : 'fold'}>
        {row ? <Half side={row.left} name="before" /> : <td>⋯</td>}
        {row ? <Half side={row.right} name="after" /> : <td>⋯</td>}
      </tr>
    );
  };
  return (
    <div class="diff">
      <table>
        {titles && (
          <thead>
            <tr>
              <th>{titles[0]}</th>
              <th>{titles[1]}</th>
            </tr>
          </thead>
        )}
        <tbody>{shown.map(line)}</tbody>
      </table>
      {folded > 0 && (
        <Button look="quiet" label={`Show ${count(folded, 'equal line')}`} onClick={() => setWhole(true)} />
      )}
    </div>
  );
}
