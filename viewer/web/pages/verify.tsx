import { useEffect } from 'preact/hooks';
import type { VerifyState } from '../../api/index.js';
import type { Filter } from '../../api/list.js';
import { useCell } from '../cell.js';
import { isNarrowed, query } from '../list/query.js';
import { useRepeat, useTask } from '../load.js';
import type { PageProps } from '../panes/props.js';
import { Button } from '../parts/button.js';
import { Card, Empty, Notice, Problem } from '../parts/frames.js';
import { Icon } from '../parts/icon.js';
import { ReplayResult } from '../parts/replay-result.js';
import { ask } from '../server.js';
import { linkTo } from '../shell/tabs.js';
import { count, duration, number, titleOf, visible } from '../words.js';

const REST_MS = 300;
const OPENED = 3;

function Meter({ isRunning, planned, passed, failed, skipped, durationMs }: VerifyState) {
  const notRun = planned - passed - failed;
  const parts = [
    `${number(passed)} passed`,
    `${number(failed)} failed`,
    notRun > 0 && `${number(notRun)} ${isRunning ? 'to go' : 'not run'}`,
    skipped > 0 && `${number(skipped)} skipped, as they hold no code`,
  ];
  return (
    <div class="progress" role="status" aria-busy={isRunning}>
      <div class="meter">
        <span class="good" style={{ flexGrow: passed }} />
        <span class="bad" style={{ flexGrow: failed }} />
        <span style={{ flexGrow: notRun }} />
      </div>
      <strong>{parts.filter(Boolean).join(', ')}</strong>
      {durationMs !== undefined && <span class="muted"> in {duration(durationMs)}</span>}
    </div>
  );
}

function Results(state: VerifyState) {
  const { planned, passed, failed, failures, reach } = state;
  const gaps = reach.filter(({ unreached }) => unreached.length > 0);
  if (planned === 0) return <Notice tone="warn">Nothing was verified: record some calls of your code first.</Notice>;
  return (
    <>
      <Meter {...state} />
      <Problem of={state} />
      {passed === planned && <Notice tone="good">Your code does what it did in every recording.</Notice>}
      {failures.map(({ row, replayed }, i) => (
        <details key={row.index} class="card failure" open={i < OPENED}>
          <summary>
            <Icon name={replayed.verdict?.tone ?? (replayed.status === 'different' ? 'bad' : 'warn')} />
            <strong class="clipped">
              #{row.index} {titleOf(row)}
            </strong>
            <span class="clipped muted spacer">{visible(replayed.reason)}</span>
            <a href={linkTo(row.summary.id)}>Open</a>
          </summary>
          <ReplayResult replayed={replayed} isBrief />
        </details>
      ))}
      {failed > failures.length && (
        <p class="muted">And {count(failed - failures.length, 'more failure')}. Narrow the list to see them.</p>
      )}
      {gaps.length > 0 && (
        <Card title="Lines that no recording reached">
          <pre>{visible(gaps.map(({ file, unreached }) => `${file}: ${unreached.join(', ')}`).join('\n'))}</pre>
        </Card>
      )}
    </>
  );
}

export function VerifyPage({ asked, run }: PageProps) {
  const { filter } = useCell(query);
  const task = useTask<VerifyState | null>();
  const look = () => ask('verifyState', {});
  const start = (only: Filter) => task.run(() => ask('verify', { filter: only }));
  useEffect(() => void (asked > 0 ? start({}) : task.run(look)), [asked]);
  const isRunning = task.value?.isRunning === true;
  useRepeat(task, look, REST_MS, isRunning);
  return (
    <div class="page stack">
      <div class="line">
        <h2>Verify</h2>
        <span class="spacer" />
        {isRunning && <Button label="Stop" onClick={() => ask('stopVerifying', {})} />}
        {!isRunning && isNarrowed(filter) && <Button label="Verify those in the list" onClick={() => start(filter)} />}
        {!isRunning && (
          <Button look="primary" icon="play" label={task.value ? 'Verify again' : 'Start'} onClick={run} />
        )}
      </div>
      <Problem of={task} />
      {task.value && <Results {...task.value} />}
      {task.value === null && (
        <Empty title="Check your edits against every recording">
          <p>Start replays each one on your source, and shows the differences side by side.</p>
        </Empty>
      )}
    </div>
  );
}
