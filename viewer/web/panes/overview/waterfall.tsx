import { useState } from 'preact/hooks';
import type { Place, Span, Waterfall as Spans } from '../../../api/recording.js';
import { useLoad } from '../../load.js';
import { Button } from '../../parts/button.js';
import { Code } from '../../parts/code.js';
import { Shown } from '../../parts/frames.js';
import { Icon } from '../../parts/icon.js';
import { Values } from '../../parts/values.js';
import { ask } from '../../server.js';
import { duration, number, visible } from '../../words.js';

interface Props {
  id: string;
  onPlace(place: Place): void;
}

function SpanValues({ id, span: { event, place, start }, onPlace }: Props & { span: Span }) {
  const values = useLoad(() => ask('event', { id, event }), []);
  return (
    <div class="values span-values">
      <Shown of={values}>{(nodes) => <Values id={id} nodes={nodes} />}</Shown>
      <p class="value-note">
        {duration(start)} into the call
        {place && <Button look="quiet" label={visible(`${place.file}:${place.line}`)} onClick={() => onPlace(place)} />}
      </p>
    </div>
  );
}

function SpanRow({ span, durationMs, ...rest }: Props & { span: Span; durationMs: number }) {
  const { kind, text, answer, start, end, state } = span;
  const [isOpen, setOpen] = useState(false);
  const share = (ms: number): string => `${(100 * ms) / (durationMs || 1)}%`;
  return (
    <div>
      <button
        type="button"
        class={`span ${state} kind-${kind}`}
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        <Icon name="right" />
        <span class="clipped">
          <Code text={text} />
          {answer && <span class="arrow">{state === 'failed' ? ' threw ' : ' → '}</span>}
          {answer && <Code text={answer} />}
        </span>
        <span class="track">
          <span class="bar" style={{ left: share(start), width: share(end - start) }} />
        </span>
        <span class="took">{state === 'pending' ? 'pending' : kind === 'call' && duration(end - start)}</span>
      </button>
      {isOpen && <SpanValues span={span} {...rest} />}
    </div>
  );
}

export function Waterfall({ offset = 0, ...props }: Props & { offset?: number }) {
  const loaded = useLoad(() => ask('waterfall', { id: props.id, offset }), []);
  const [hasMore, setMore] = useState(false);
  const show = ({ spans, total, durationMs }: Spans) => {
    if (total === 0) return <p class="none">The call did nothing outside own code.</p>;
    const next = offset + spans.length;
    return (
      <>
        {offset === 0 && (
          <div class="span axis" aria-hidden="true">
            <span class="ticks">
              <span>0</span>
              <span>{duration(durationMs / 2)}</span>
              <span>{duration(durationMs)}</span>
            </span>
          </div>
        )}
        {spans.map((span) => (
          <SpanRow key={span.event} {...{ span, durationMs, ...props }} />
        ))}
        {hasMore && <Waterfall {...props} offset={next} />}
        {!hasMore && next < total && (
          <Button look="quiet" label={`Show more (${number(total - next)} left)`} onClick={() => setMore(true)} />
        )}
      </>
    );
  };
  return <Shown of={loaded}>{show}</Shown>;
}
