import { useAsked, useRepeat } from '../load.js';
import { Button, copy } from '../parts/button.js';
import { Card, Empty, Problem, Waiting } from '../parts/frames.js';
import { ReplayResult } from '../parts/replay-result.js';
import { ask } from '../server.js';
import type { PaneProps } from './props.js';

const REST_MS = 400;
const PHASES = {
  waiting: 'Waiting for a debugger to attach…',
  running: 'A debugger is attached. The replay pauses at the first statement of the function.',
};

export function DebugPane({ id, asked, run }: PaneProps) {
  const task = useAsked(() => ask('debug', { id }).then((started): typeof started | null => started), asked);
  const state = task.value?.id === id ? task.value : undefined;
  useRepeat(task, () => ask('debugState', {}), REST_MS, !!state && state.phase !== 'ended');
  if (task.problem) return <Problem of={task} />;
  if (!state && task.isBusy) return <Waiting text="Opening the debugger's port…" />;
  if (!state) {
    return (
      <Empty title="Replay under a debugger">
        <p>This opens a port for VS Code, WebStorm or Chrome, and pauses at the first statement of the function.</p>
        <Button look="primary" icon="debug" label="Start debugging" onClick={run} />
      </Empty>
    );
  }
  const { host, port } = new URL(state.url);
  const devtools = `devtools://devtools/bundled/js_app.html?v8only=true&ws=${state.url.replace('ws://', '')}`;
  return (
    <div class="stack">
      {state.phase !== 'ended' && <Waiting text={PHASES[state.phase]} />}
      <Problem of={state} />
      {state.replayed && <ReplayResult replayed={state.replayed} />}
      <Card
        title={`Attach to ${host}`}
        aside={<Button look="quiet" label="Stop debugging" onClick={() => task.run(() => ask('stopDebugging', {}))} />}
      >
        <dl class="ways">
          <dt>Chrome</dt>
          <dd>
            Open <code>chrome://inspect</code>, or paste the DevTools address into a new tab.{' '}
            <Button label="Copy the address" onClick={() => copy(devtools)} />
          </dd>
          <dt>VS Code</dt>
          <dd>
            Start <code>{`{ "type": "node", "request": "attach", "port": ${port} }`}</code>
          </dd>
          <dt>Any other</dt>
          <dd>
            <code class="debugger-url">{state.url}</code>
          </dd>
        </dl>
      </Card>
    </div>
  );
}
