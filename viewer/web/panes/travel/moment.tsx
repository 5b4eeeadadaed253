import type { Travel } from '../../../../replay/result.js';
import type { Journey } from '../../../api/index.js';
import { Code } from '../../parts/code.js';
import { Card, Notice } from '../../parts/frames.js';
import { visible } from '../../words.js';
import { callersOf, changedAt } from './steps.js';
import { Variable } from './variables.js';

const CALLERS_SHOWN = 30;

interface Props {
  travel: Travel;
  events: Journey['events'];
  at: number;
  failure?: string;
  goTo(step: number): void;
}

/** The variables, the callers and the latest answer from the outside, at one step. */
export function Moment({ travel, events, at, failure, goTo }: Props) {
  const { steps, frames, texts } = travel;
  const { variables, returns, frame, event } = steps[at];
  const changed = changedAt(travel, at);
  const caller = (each: number) => {
    const index = steps.findLastIndex((step, i) => i <= at && step.frame === each);
    return (
      index >= 0 && (
        <button key={each} type="button" class="call" onClick={() => goTo(index)}>
          <span class="clipped">{visible(frames[each].name || '(anonymous)')}</span>
          <span class="place clipped">{visible(`${steps[index].file}:${steps[index].line}`)}</span>
        </button>
      )
    );
  };
  return (
    <div class="moment-panel">
      <Card title="Variables">
        {failure && <Notice tone="bad">{failure}</Notice>}
        <div class="values">
          {returns !== undefined && <Variable label="returns" text={texts[returns]} isMarked />}
          {variables.map(([name, text]) => (
            <Variable key={name} label={name} text={texts[text]} isMarked={changed.has(name)} />
          ))}
          {variables.length === 0 && returns === undefined && <p class="value-note">None yet.</p>}
        </div>
      </Card>
      <Card title="Call stack">
        <div class="trace">{callersOf(travel, frame).slice(0, CALLERS_SHOWN).map(caller)}</div>
        {events[event] && (
          <div class="latest-event">
            <h4 class="aside">Latest from the outside</h4>
            <pre>
              <Code text={events[event]} />
            </pre>
          </div>
        )}
      </Card>{' '}
    </div>
  );
}
