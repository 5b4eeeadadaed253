import type { Replayed, ShownDifference } from '../../api/index.js';
import { count, stackText, type Tone, visible } from '../words.js';
import { Code } from './code.js';
import { Diff } from './diff.js';
import { Card, Notice } from './frames.js';
import { Answers, Assumed, FailureVerdict, NextSteps } from './verdict.js';

const STATUSES: Record<Replayed['status'], [Tone, string, string]> = {
  same: ['good', 'Same', 'The code does what it did when it was recorded.'],
  incomplete: ['warn', 'Incomplete', 'The recording lacks something that the code needs.'],
  different: ['bad', 'Different', 'The code does something else than it did when it was recorded.'],
};

function Difference({ message, where, rows, before }: ShownDifference) {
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

/** `isBrief` is for one of many, under a line that says that it failed. */
export function ReplayResult({ replayed, isBrief }: { replayed: Replayed; isBrief?: boolean }) {
  const { status, verdict, frames, outcome, changedFiles, notes, advice, differences, effects, output } = replayed;
  const [tone, word, meaning] = STATUSES[status];
  const changed = changedFiles.length > 0 && (
    <p class="muted">Changed since the recording: {visible(changedFiles.join(', '))}</p>
  );
  const isInADiff = differences.some(({ kind, rows }) => kind === 'outcome' && rows.length > 0);
  return (
    <div class="stack">
      {verdict && (
        <FailureVerdict verdict={verdict} frames={frames}>
          {status !== 'different' && <p class="muted">{meaning}</p>}
          {changed}
        </FailureVerdict>
      )}
      {!verdict && !(isBrief && tone === 'bad') && (
        <Notice tone={tone}>
          <p>
            <strong class="verdict">{word}</strong> {meaning}
          </p>
          {changed}
        </Notice>
      )}
      <Assumed {...replayed} />
      {[...notes, ...(advice ? [advice] : [])].map((note) => (
        <Notice key={note} tone="warn">
          {note}
        </Notice>
      ))}
      {differences.map((difference, i) => (
        <Difference key={i} {...difference} />
      ))}
      {!isBrief && !isInADiff && outcome !== undefined && (
        <Card title="This run">
          <pre>
            <Code text={outcome} />
          </pre>
          {!verdict && frames.length > 0 && <pre>{stackText(frames)}</pre>}
        </Card>
      )}
      {effects.length > 0 && (
        <details class="effects">
          <summary>What else the fix changes: {count(effects.length, 'difference')}</summary>
          <div class="stack">
            {effects.map((difference, i) => (
              <Difference key={i} {...difference} />
            ))}
          </div>
        </details>
      )}
      {output && (
        <Card title="It printed">
          <pre>{visible(output)}</pre>
        </Card>
      )}
      <Answers {...replayed} />
      <NextSteps {...replayed} />
    </div>
  );
}
