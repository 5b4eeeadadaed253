import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Detail, Place } from '../../../api/recording.js';
import { useLoad } from '../../load.js';
import { Card, Shown } from '../../parts/frames.js';
import { LINE_HEIGHT, linesOf, SourceLine } from '../../parts/source-line.js';
import { type Scroller, Virtual } from '../../parts/virtual.js';
import { ask } from '../../server.js';
import { stackText, visible } from '../../words.js';

interface Props {
  id: string;
  place: Place;
  thrownAt?: Place;
  stack: Detail['stack'];
  onPlace(place: Place): void;
}

function Lines({ text, place, thrownAt }: Pick<Props, 'place' | 'thrownAt'> & { text: string }) {
  const lines = useMemo(() => linesOf(text), [text]);
  const scroller = useRef<Scroller>(null);
  useLayoutEffect(() => scroller.current?.reveal(place.line - 1, 'centre'), [text, place]);
  const lookOf = (line: number): string =>
    thrownAt?.file === place.file && thrownAt.line === line ? 'thrown' : line === place.line ? 'current' : '';
  const row = (i: number) => <SourceLine key={i} line={i + 1} text={lines[i]} look={lookOf(i + 1)} />;
  return (
    <Virtual class="source excerpt" tabIndex={0} length={lines.length} rowHeight={LINE_HEIGHT} {...{ row, scroller }} />
  );
}

function Stack({ stack, onPlace }: Pick<Props, 'stack' | 'onPlace'>) {
  const own = stack.filter(({ isOwn }) => isOwn);
  return (
    <div class="trace">
      {own.slice(0, 20).map(({ name, ...place }, i) => (
        <button key={i} type="button" class="call" onClick={() => onPlace(place)}>
          <span class="muted">at</span>
          <span class="clipped">{visible(name || '(anonymous)')}</span>
          <span class="place clipped">{visible(`${place.file}:${place.line}`)}</span>
        </button>
      ))}
      <details>
        <summary>The whole stack</summary>
        <pre>{stackText(stack)}</pre>
      </details>
    </div>
  );
}

/** The source as the dump holds it, with the stack of the cause. */
export function SourceCard({ id, place, thrownAt, stack, onPlace }: Props) {
  const { file, line } = place;
  const source = useLoad(async () => ({ file, text: await ask('source', { id, file }) }), [file]);
  return (
    <Card title="Source as recorded" aside={<span class="place">{visible(`${file}:${line}`)}</span>}>
      <Shown of={source}>
        {({ text }) =>
          text === null ? (
            <p class="none">The dump does not hold this file.</p>
          ) : (
            <Lines {...{ text, place, thrownAt }} />
          )
        }
      </Shown>
      {stack.length > 0 && <Stack stack={stack} onPlace={onPlace} />}
    </Card>
  );
}
