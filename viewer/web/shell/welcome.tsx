import { useCell } from '../cell.js';
import { useLoad } from '../load.js';
import { Button } from '../parts/button.js';
import { Empty } from '../parts/frames.js';
import { ask } from '../server.js';
import { outcomeOf, titleOf } from '../words.js';
import { pulse } from './live.js';
import { go, openRecording } from './tabs.js';

const FAILURES = { filter: { outcome: 'failed' as const }, isGrouped: false, open: [] };

function FirstSteps() {
  return (
    <Empty title="Nothing has been recorded yet">
      <ol class="steps">
        <li>
          <p>Say which functions to record, and when to keep a call.</p>
          <Button look="primary" icon="rules" label="Edit the rules" onClick={() => go('#/rules')} />
        </li>
        <li>
          <p>Start your app with the agent.</p>
          <pre>node --import seam-agent app.js</pre>
        </li>
        <li>
          <p>Use the app. Recordings appear here as they are written.</p>
        </li>
      </ol>
    </Empty>
  );
}

export function Welcome() {
  const { total, version } = useCell(pulse) ?? {};
  const latest = useLoad(() => ask('page', { query: FAILURES, offset: 0, limit: 1 }), [version]).value?.rows[0];
  if (total === undefined) return null;
  if (total === 0) return <FirstSteps />;
  return (
    <Empty title="Choose a recording">
      <p>
        Click one in the list, or press <kbd>j</kbd> and <kbd>Enter</kbd>. <kbd>?</kbd> shows every key.
      </p>
      {latest && (
        <div class="card latest">
          <strong class="clipped">{titleOf(latest)}</strong>
          <p class="clipped bad">{outcomeOf(latest)}</p>
          <Button look="primary" label="Open the latest failure" onClick={() => openRecording(latest.summary.id)} />
        </div>
      )}
    </Empty>
  );
}
