import { useMemo, useState } from 'preact/hooks';
import type { Row } from '../../api/list.js';
import { RowList } from '../list/row-list.js';
import { useRows } from '../list/use-rows.js';
import { Empty, Problem } from '../parts/frames.js';
import { openRecording } from '../shell/tabs.js';
import { count, duration, shortTime, toneOf, visible } from '../words.js';

function content(row: Row) {
  const { http, startedAt, durationMs } = row.summary;
  return (
    <>
      <span class={`badge ${toneOf(row)}`}>{http?.status ?? 'none'}</span>
      <strong class="clipped">{visible(http?.method ?? '')}</strong>
      <code class="clipped">{visible(http?.url ?? '')}</code>
      <span class="clipped muted">{visible([row.name, ...row.tags].filter(Boolean).join(' · '))}</span>
      <span class="took">{duration(durationMs)}</span>
      <time>{shortTime(startedAt)}</time>
    </>
  );
}

export function HistoryPage() {
  const [text, setText] = useState('');
  const rows = useRows(useMemo(() => ({ filter: { isHttp: true, text }, isGrouped: false, open: [] }), [text]));
  return (
    <div class="page history">
      <div class="line">
        <h2>HTTP history</h2>
        <span class="muted">{rows.page && count(rows.page.matching, 'request')}</span>
        <span class="spacer" />
        <input
          type="search"
          aria-label="Search the requests"
          placeholder="Search"
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
      </div>
      <Problem of={rows} />
      {rows.page?.length === 0 && (
        <Empty title={text ? 'No request fits' : 'No request has been recorded'}>
          <p>
            Add a rule such as <code>{'{ "route": "POST /orders" }'}</code>, or send requests through the proxy of{' '}
            <code>seam-agent mock --proxy URL --record</code>. They appear here as they are kept.
          </p>
        </Empty>
      )}
      <RowList
        label="Requests"
        rowHeight={36}
        {...{ rows, content }}
        onOpen={({ summary }) => openRecording(summary.id, 'http')}
      />
    </div>
  );
}
