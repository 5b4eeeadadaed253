import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Travel } from '../../../../replay/result.js';
import type { Journey } from '../../../api/index.js';
import { useAsked } from '../../load.js';
import { Button } from '../../parts/button.js';
import { Empty, Notice, Problem, Waiting } from '../../parts/frames.js';
import { ReplayResult } from '../../parts/replay-result.js';
import { ask } from '../../server.js';
import { useKeys } from '../../shell/keys.js';
import { number } from '../../words.js';
import type { PaneProps } from '../props.js';
import { Moment } from './moment.js';
import { TravelSource } from './source.js';
import { stepOver } from './steps.js';

/** Browsers refuse to change the address as fast as a key repeats. */
const LINK_DELAY_MS = 250;

function Stepper({
  travel,
  replayed,
  events,
  position,
  moveTo,
  isInFront,
  run,
}: PaneProps & Journey & { travel: Travel }) {
  const last = travel.steps.length - 1;
  const within = (step: number): number => Math.max(0, Math.min(Math.trunc(step) || 0, last));
  const [at, setAt] = useState(within(Number(position) - 1));
  const move = (to: (from: number) => number) => () => setAt((from) => within(to(from)));
  const goTo = (step: number): void => setAt(within(step));
  const linked = useRef(position);
  useEffect(() => {
    if (position !== linked.current) goTo(Number(position) - 1);
    linked.current = position;
  }, [position]);
  useEffect(() => {
    const link = (): void => {
      linked.current = String(at + 1);
      moveTo(linked.current);
    };
    const timer = isInFront ? setTimeout(link, LINK_DELAY_MS) : undefined;
    return () => clearTimeout(timer);
  }, [at, isInFront]);

  const [first, end] = [move(() => 0), move(() => last)];
  const [back, forward] = [move((from) => from - 1), move((from) => from + 1)];
  const [backOver, over] = [move((from) => stepOver(travel, from, -1)), move((from) => stepOver(travel, from, 1))];
  const out = move((from) => stepOver(travel, from, 1, true));
  const ArrowUp = ({ shiftKey }: KeyboardEvent): void => (shiftKey ? out() : backOver());
  useKeys({ Home: first, End: end, ArrowLeft: back, ArrowRight: forward, ArrowDown: over, ArrowUp }, isInFront);
  const slider = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    // The arrows of a list or a tab would not step. Someone who is typing, or moving among tabs by key, keeps the focus.
    const isInUse = document.activeElement?.matches('input, textarea, [role=tab]:focus-visible');
    if (isInFront && !isInUse) slider.current?.focus();
  }, [isInFront]);

  const { error, status, reason, changedFiles } = replayed;
  const failure = at === last && !travel.cut && error ? `The call throws ${error.name}: ${error.message}` : undefined;
  return (
    <>
      {status !== 'same' && (
        <Notice tone="warn">{`This is not what was recorded: the replay is ${status}. ${reason}`}</Notice>
      )}
      {status === 'same' && changedFiles.length > 0 && (
        <Notice tone="plain">{`Changed since the recording: ${changedFiles.join(', ')}`}</Notice>
      )}
      {travel.cut && (
        <Notice tone="warn">{`These are the first ${number(last + 1)} steps. Debug goes further.`}</Notice>
      )}
      <div class="transport">
        <Button look="icon" icon="first" label="First step" hint="Home" onClick={first} />
        <Button look="icon" icon="left" label="Step back" hint="←" onClick={back} />
        <Button look="icon" icon="right" label="Step forward" hint="→" onClick={forward} />
        <Button look="icon" icon="last" label="Last step" hint="End" onClick={end} />
        <Button look="icon" icon="over" label="Step over" hint="↓" onClick={over} />
        <Button look="icon" icon="out" label="Step out" hint="Shift+↑" onClick={out} />
        <input
          ref={slider}
          type="range"
          aria-label="Step"
          min={1}
          max={last + 1}
          value={at + 1}
          onInput={(event) => goTo(event.currentTarget.valueAsNumber - 1)}
        />
        <span class="counter">
          Step {number(at + 1)} of {number(last + 1)}
        </span>
        <Button look="quiet" label="Run again" onClick={run} />
      </div>
      <div class="travel-body">
        <TravelSource {...{ travel, at, failure, goTo }} />
        <Moment {...{ travel, events, at, failure, goTo }} />
      </div>
    </>
  );
}

export function TravelPane(props: PaneProps) {
  const { id, asked, run } = props;
  const journey = useAsked(() => ask('travel', { id }), asked);
  const { travel, replayed } = journey.value ?? {};
  if (journey.isBusy) return <Waiting text="Replaying, and noting every step…" />;
  if (journey.value && travel?.steps.length) return <Stepper {...props} {...journey.value} travel={travel} />;
  return (
    <div class="stack">
      <Problem of={journey} />
      {replayed && <ReplayResult replayed={replayed} />}
      <Empty title={replayed ? 'The replay ran no line of the code' : 'Step forward and back through the call'}>
        <p>
          {replayed
            ? 'Start the viewer in a checkout of the recorded code, or with --as-recorded if you trust the dump.'
            : 'This replays the call, and notes the variables at each line.'}
        </p>
        <Button look="primary" icon="play" label="Start time travel" onClick={run} />
      </Empty>
    </div>
  );
}
