import type { Row } from '../../api/list.js';
import type { Comparison } from '../../api/recording.js';
import { useLoad } from '../load.js';
import { Diff, differs } from '../parts/diff.js';
import { Card, Empty, Notice, Shown } from '../parts/frames.js';
import { Icon } from '../parts/icon.js';
import { ask } from '../server.js';
import { outcomeOf, shortTime, toneOf, visible } from '../words.js';
import type { PaneProps } from './props.js';

function labelOf(row: Row): string {
  const { index, name, summary } = row;
  return [`#${index}`, name && visible(name), shortTime(summary.startedAt), outcomeOf(row).slice(0, 60)]
    .filter(Boolean)
    .join(' · ');
}

function Sections({ sections }: Comparison) {
  const unlike = sections.filter(({ rows }) => differs(rows));
  return (
    <>
      {unlike.length === 0 && <Notice tone="good">The two recordings are alike.</Notice>}
      {unlike.map(({ title, rows }) => (
        <Card key={title} title={title}>
          <Diff rows={rows} />
        </Card>
      ))}
      {sections.map(
        ({ title, rows }) =>
          !differs(rows) && (
            <details key={title} class="card">
              <summary>{title}: the same</summary>
              <Diff rows={rows} />
            </details>
          ),
      )}
    </>
  );
}

export function ComparePane({ id, detail: { row }, position, moveTo }: PaneProps) {
  const loaded = useLoad(() => ask('compare', { id, other: position }), [position]);
  const show = (comparison: Comparison) => {
    const { other, candidates } = comparison;
    return (
      <div class="stack">
        <div class="sides">
          <label>
            <Icon name={other ? toneOf(other) : 'plain'} />
            <select
              aria-label="Compare with"
              value={other?.summary.id ?? ''}
              onChange={(event) => moveTo(event.currentTarget.value)}
            >
              {!other && <option value="">Choose a recording</option>}
              {candidates.map((each) => (
                <option key={each.index} value={each.summary.id}>
                  {labelOf(each)}
                </option>
              ))}
            </select>
          </label>
          <p>
            <Icon name={toneOf(row)} />
            <span class="clipped">{labelOf(row)}</span>
          </p>
        </div>
        {other ? (
          <Sections key={other.summary.id} {...comparison} />
        ) : (
          <Empty title="No good call of this method was recorded before it">
            <p>
              Choose another above, or select any two in the list. A rule with <code>"history": -10</code> keeps the
              calls that lead up to a failure.
            </p>
          </Empty>
        )}
      </div>
    );
  };
  return <Shown of={loaded}>{show}</Shown>;
}
