import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Travel } from '../../../../replay/result.js';
import { Code } from '../../parts/code.js';
import { LINE_HEIGHT, linesOf, SourceLine } from '../../parts/source-line.js';
import { type Scroller, Virtual } from '../../parts/virtual.js';
import { visible } from '../../words.js';
import { lineNotes, nextOnLine } from './steps.js';

const SHORT = 16;
const INLINE_LENGTH = 160;

interface Props {
  travel: Travel;
  at: number;
  /** What the call throws, on its last step. */
  failure?: string;
  goTo(step: number): void;
}

export function TravelSource({ travel, at, failure, goTo }: Props) {
  const { file, line: current } = travel.steps[at];
  const lines = useMemo(() => linesOf(travel.files[file] ?? ''), [travel, file]);
  const reached = useMemo(
    () => new Set(travel.steps.flatMap((step) => (step.file === file ? step.line : []))),
    [travel, file],
  );
  const noteOf = useMemo(() => lineNotes(travel, at, file), [travel, at]);
  const scroller = useRef<Scroller>(null);
  useLayoutEffect(() => scroller.current?.reveal(current - 1, 'centre'), [travel, at]);

  const row = (i: number) => {
    const line = i + 1;
    const note = noteOf(line, lines[i]);
    const look = [
      note ? 'ran' : reached.has(line) ? 'ahead' : 'idle',
      line === current && (failure ? 'current thrown' : 'current'),
    ];
    const onGutter = reached.has(line) ? () => goTo(nextOnLine(travel, at, file, line)) : undefined;
    return (
      <SourceLine key={i} {...{ line, onGutter }} text={lines[i]} look={look.filter(Boolean).join(' ')}>
        {line === current && failure && <span class="inline failure">{visible(failure)}</span>}
        {note && note.runs > 1 && <span class="runs">×{note.runs}</span>}
        {note?.values.map(([name, text]) => (
          <span key={name} class={`inline ${text.length > SHORT ? 'long' : ''}`} title={visible(text)}>
            {name === 'returns' ? '→ ' : `${name} = `}
            <Code text={text.length > INLINE_LENGTH ? `${text.slice(0, INLINE_LENGTH)}…` : text} />
          </span>
        ))}
      </SourceLine>
    );
  };
  return (
    <section class="card travelled" aria-label="Source">
      <header>
        <h3 class="place">{visible(`${file}:${current}`)}</h3>
        <span class="aside legend">
          <span class="ran">has run</span>
          <span class="ahead">will run</span>
        </span>
      </header>
      <Virtual class="source" tabIndex={0} length={lines.length} rowHeight={LINE_HEIGHT} {...{ row, scroller }} />
    </section>
  );
}
