import { useAsked } from '../load.js';
import { Button } from '../parts/button.js';
import { Empty, Problem, Waiting } from '../parts/frames.js';
import { ReplayResult } from '../parts/replay-result.js';
import { ask } from '../server.js';
import type { PaneProps } from './props.js';

export function ReplayPane({ id, asked, run }: PaneProps) {
  const replay = useAsked(() => ask('replay', { id }), asked);
  if (replay.isBusy) return <Waiting text="Replaying…" />;
  if (replay.problem) return <Problem of={replay} />;
  if (replay.value) return <ReplayResult replayed={replay.value} />;
  return (
    <Empty title="Run the call again">
      <p>
        A replay runs your code, and answers each outside call from the recording. Edit the code and replay to try a
        fix.
      </p>
      <Button look="primary" icon="play" label="Replay it" onClick={run} />
    </Empty>
  );
}
