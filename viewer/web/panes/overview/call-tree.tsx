import { useMemo, useState } from 'preact/hooks';
import type { Detail, Place, TreeNode } from '../../../api/recording.js';
import { Icon } from '../../parts/icon.js';
import { Virtual } from '../../parts/virtual.js';
import { count, number, visible } from '../../words.js';

const ROW_HEIGHT = 26;
const DEEPEST_INDENT = 16;

/** A function that is called many times in a row, and calls no other, takes one row. */
function rowsOf(nodes: TreeNode[], closed: Set<number>) {
  const rows: (TreeNode & { at: number; times: number; hasCalls: boolean })[] = [];
  let hiddenBelow = Infinity;
  nodes.forEach((node, at) => {
    if (node.depth > hiddenBelow) return;
    hiddenBelow = closed.has(at) ? node.depth : Infinity;
    const hasCalls = (nodes[at + 1]?.depth ?? 0) > node.depth;
    const last = rows.at(-1);
    const isAlike = (['name', 'file', 'line', 'depth'] as const).every((key) => last?.[key] === node[key]);
    if (last && isAlike && !hasCalls && !last.hasCalls) {
      last.times++;
      last.outsideCalls += node.outsideCalls;
    } else rows.push({ ...node, at, times: 1, hasCalls });
  });
  return rows;
}

export function CallTree({ detail, onPlace }: { detail: Detail; onPlace(place: Place): void }) {
  const [closed, setClosed] = useState(new Set<number>());
  const rows = useMemo(() => rowsOf(detail.callTree, closed), [detail.callTree, closed]);
  if (rows.length === 0)
    return <p class="none">The recording holds no own function: only what went in and came out.</p>;
  const row = (i: number) => {
    const { at, name, file, line, depth, times, hasCalls, outsideCalls } = rows[i];
    const toggle = (): void =>
      setClosed(new Set(closed.has(at) ? [...closed].filter((each) => each !== at) : [...closed, at]));
    return (
      <div key={at} class="tree-row" style={{ paddingLeft: `${Math.min(depth - 1, DEEPEST_INDENT) * 16 + 6}px` }}>
        {hasCalls && (
          <button
            type="button"
            class="twisty"
            aria-expanded={!closed.has(at)}
            aria-label={`The calls of ${name}`}
            onClick={toggle}
          >
            <Icon name="right" />
          </button>
        )}
        <button type="button" class="call" onClick={() => onPlace({ file, line })}>
          <span class="clipped">{visible(name)}</span>
          {times > 1 && <span class="badge">×{number(times)}</span>}
          {depth > DEEPEST_INDENT && <span class="badge">depth {depth}</span>}
          {outsideCalls > 0 && <span class="badge accent">{count(outsideCalls, 'outside call')}</span>}
          <span class="place clipped">{visible(`${file}:${line}`)}</span>
        </button>
      </div>
    );
  };
  return (
    <>
      <Virtual class="tree" length={rows.length} rowHeight={ROW_HEIGHT} row={row} />
      {detail.callsLeftOut > 0 && (
        <p class="none">`seam-agent show --json` gives {count(detail.callsLeftOut, 'further call')}.</p>
      )}
    </>
  );
}
