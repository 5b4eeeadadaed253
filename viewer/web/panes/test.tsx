import { useState } from 'preact/hooks';
import type { GeneratedTest, Runner } from '../../api/index.js';
import { useAsked, useTask } from '../load.js';
import { Button, copy } from '../parts/button.js';
import { Code } from '../parts/code.js';
import { Card, Empty, Notice, Problem, Shown, Waiting } from '../parts/frames.js';
import { ask } from '../server.js';
import { visible } from '../words.js';
import type { PaneProps } from './props.js';

const RUNNERS: Record<Runner, string> = { node: 'node:test', vitest: 'Vitest', jest: 'Jest' };

function Draft({ draft, runner, files, replaysBecause, onRunner }: GeneratedTest & { onRunner(runner: Runner): void }) {
  const saved = useTask<null>();
  return (
    <div class="stack">
      <div class="line">
        <select
          aria-label="Test runner"
          value={runner}
          onChange={(event) => onRunner(event.currentTarget.value as Runner)}
        >
          {Object.entries(RUNNERS).map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
        <Button
          look="primary"
          label="Save in the project"
          onClick={() => saved.run(() => ask('saveTest', { draft }))}
        />
      </div>
      <Problem of={saved} />
      {saved.value === null && <Notice tone="good">{`Saved as ${files[0].path}`}</Notice>}
      {replaysBecause && <Notice tone="plain">{`The test replays the recording, because ${replaysBecause}.`}</Notice>}
      {files.map(({ path, text }) => (
        <Card
          key={path}
          title={visible(path)}
          aside={text !== undefined && <Button look="quiet" label="Copy" onClick={() => copy(text)} />}
        >
          {text === undefined ? (
            <p class="none">A copy of the recording.</p>
          ) : (
            <pre class="whole">
              <Code text={text} />
            </pre>
          )}
        </Card>
      ))}
    </div>
  );
}

export function TestPane({ id, asked, run }: PaneProps) {
  // At first, the one that the project uses.
  const [runner, setRunner] = useState<Runner>();
  const test = useAsked(() => ask('generateTest', { id, runner }), asked);
  const onRunner = (chosen: Runner): void => {
    setRunner(chosen);
    run();
  };
  if (test.isBusy) return <Waiting text="Writing the test, and trying it…" />;
  if (asked > 0) return <Shown of={test}>{(made) => <Draft {...made} onRunner={onRunner} />}</Shown>;
  return (
    <Empty title="Keep this call as a test">
      <p>You see the test before anything is written.</p>
      <Button look="primary" icon="test" label="Generate it" onClick={run} />
    </Empty>
  );
}
