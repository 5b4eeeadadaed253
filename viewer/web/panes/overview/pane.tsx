import { useRef, useState } from 'preact/hooks';
import type { Place, ValueNode } from '../../../api/recording.js';
import { useLoad } from '../../load.js';
import { Card, Notice } from '../../parts/frames.js';
import { Values } from '../../parts/values.js';
import { ask } from '../../server.js';
import { MessageCard } from '../http/message.js';
import type { PaneProps } from '../props.js';
import { CallTree } from './call-tree.js';
import { SourceCard } from './source.js';
import { Waterfall } from './waterfall.js';

const OPENED_UP_TO = 3;

/** What a request has in place of arguments. Its headers are in the HTTP pane. */
function RequestCard({ id }: { id: string }) {
  const request = useLoad(() => ask('http', { id }), []).value?.request;
  return (
    request && (
      <MessageCard title="Request" start={`${request.method} ${request.url}`} message={{ ...request, headers: '' }} />
    )
  );
}

export function OverviewPane({ id, detail }: PaneProps) {
  const { row, result, cause, advice, stack, callTree, masked } = detail;
  const thrownAt = cause?.file && cause.line ? { file: cause.file, line: cause.line } : undefined;
  const [place, setPlace] = useState<Place | undefined>(thrownAt ?? callTree.at(0));
  const top = useRef<HTMLDivElement>(null);
  const showPlace = (to: Place): void => {
    setPlace(to);
    top.current?.firstElementChild?.scrollIntoView({ block: 'nearest' });
  };
  const values = (title: string, nodes: ValueNode[], isOpen = false) =>
    nodes.length > 0 && (
      <Card title={title}>
        <div class="values">
          <Values id={id} nodes={nodes} isOpen={isOpen} />
        </div>
      </Card>
    );
  return (
    <div class="stack">
      {advice && <Notice tone="warn">{advice}</Notice>}
      {row.summary.cut && <Notice tone="warn">{`The recording was cut: ${row.summary.cut}`}</Notice>}
      {row.summary.outcome === 'unfinished' && !row.summary.cut && (
        <Notice tone="warn">The call was still under way when the recording ended.</Notice>
      )}
      <div class="halves" ref={top}>
        {place && <SourceCard {...{ id, place, thrownAt, stack }} onPlace={setPlace} />}
        <div class="stack">
          {row.summary.http && <RequestCard id={id} />}
          {values('Arguments', detail.arguments, detail.arguments.length <= OPENED_UP_TO)}
          {values('State', detail.state)}
          {values('Left changed', detail.changed)}
          {values('Result', result ? [result] : [], row.summary.outcome === 'returned')}
        </div>
      </div>
      <Card title="Outside calls">
        <div class="waterfall">
          <Waterfall id={id} onPlace={showPlace} />
        </div>
      </Card>
      <Card title="Call tree">
        <CallTree detail={detail} onPlace={showPlace} />
      </Card>
      {masked.length > 0 && (
        <Notice tone="plain">{`Stand-ins replace what looked secret: ${masked.join(', ')}.`}</Notice>
      )}
    </div>
  );
}
