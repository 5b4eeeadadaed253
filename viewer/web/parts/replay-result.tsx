import type { Replayed } from '../../api/index.js';
import type { Row } from '../../api/list.js';
import { type Tone, visible } from '../words.js';
import { Code } from './code.js';
import { Diff } from './diff.js';
import { Card, Notice } from './frames.js';

function verdictOf({ status, outcome, differences }: Replayed, { summary }: Row): [Tone, string, string] {
  if (status === 'same') return ['good', 'Same', 'The code does what it did when it was recorded.'];
  if (status === 'incomplete') return ['warn', 'Incomplete', 'The recording lacks something that the code needs.'];
  if (differences.some(({ kind }) => kind === 'progress')) {
    return ['good', 'Different', 'The call gets past the recorded failure.'];
  }
  if (summary.outcome === 'threw' && outcome === 'returned') return ['good', 'Different', 'The call no longer throws.'];
  return ['bad', 'Different', 'The code does something else than it did when it was recorded.'];
}

function outcomeText({ outcome, shown, error }: Replayed): string {
  if (outcome === 'unfinished') return 'did not finish';
  return `${outcome} ${error ? `${error.name}: ${error.message}` : (shown ?? '')}`;
}

function Difference({ message, where, rows, before }: Replayed['differences'][number]) {
  return (
    <div class="card difference">
      <header>
        <h4>{visible(message)}</h4>
        {where && <span class="aside place">{visible(`${where.file}:${where.line}`)}</span>}
      </header>
      {where?.text.trim() && (
        <pre>
          <Code text={where.text.trim()} />
        </pre>
      )}
      {rows.length > 0 && <Diff rows={rows} titles={['Recorded', 'Now']} />}
      {before.length > 0 && (
        <details>
          <summary>What came before it</summary>
          <pre>
            <Code text={before.join('\n')} />
          </pre>
        </details>
      )}
    </div>
  );
}

export function ReplayResult({ replayed, row, isBrief }: { replayed: Replayed; row: Row; isBrief?: boolean }) {
  const { changedFiles, notes, differences, output } = replayed;
  const [tone, verdict, meaning] = verdictOf(replayed, row);
  return (
    <div class="stack">
      {!(isBrief && tone === 'bad') && (
        <Notice tone={tone}>
          <p>
            <strong class="verdict">{verdict}</strong> {meaning}
          </p>
          {changedFiles.length > 0 && (
            <p class="muted">Changed since the recording: {visible(changedFiles.join(', '))}</p>
          )}
        </Notice>
      )}
      {notes.map((note) => (
        <Notice key={note} tone="warn">
          {note}
        </Notice>
      ))}
      {differences.map((difference, i) => (
        <Difference key={i} {...difference} />
      ))}
      {!isBrief && !differences.some(({ kind }) => kind === 'outcome') && (
        <Card title="This run">
          <pre>
            <Code text={outcomeText(replayed)} />
          </pre>
        </Card>
      )}
      {output && (
        <Card title="It printed">
          <pre>{visible(output)}</pre>
        </Card>
      )}
    </div>
  );
}
