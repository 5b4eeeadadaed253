import { useState } from 'preact/hooks';
import { placeText } from '../../../recording/failure-words.js';
import type { Row } from '../../api/list.js';
import type { Detail } from '../../api/recording.js';
import { Button, copy } from '../parts/button.js';
import { Icon } from '../parts/icon.js';
import { TextPrompt } from '../parts/text-prompt.js';
import { callOf, duration, fileOf, fullTime, outcomeOf, titleOf, toneOf, visible } from '../words.js';
import { annotate, remove } from './edits.js';
import { useKeys } from './keys.js';

export function Heading({ row, detail, isInFront }: { row: Row; detail: Detail; isInFront: boolean }) {
  const { id, startedAt, durationMs, app, environment, host, pid, threadId, traceId } = row.summary;
  const choice = { ids: [id] };
  const [editing, setEditing] = useState<'name' | 'tag'>();
  useKeys({ n: () => setEditing('name'), '+': () => setEditing('tag') }, isInFront);
  const end = (text: string | undefined): void => {
    setEditing(undefined);
    if (text !== undefined) void annotate(choice, editing === 'name' ? { name: text } : { addTags: text.split(',') });
  };
  const facts = [
    row.name && callOf(row),
    fileOf(row),
    fullTime(startedAt),
    duration(durationMs),
    app,
    environment,
    host,
    `pid ${pid}${threadId ? `, thread ${threadId}` : ''}`,
    `Node ${detail.node}`,
    traceId && `trace ${traceId}`,
  ];
  const place = placeText(detail.cause);
  return (
    <header class="heading">
      <div class="line">
        {editing === 'name' ? (
          <TextPrompt label="Name" first={row.name} onEnd={end} />
        ) : (
          <h2 class="clipped">{titleOf(row)}</h2>
        )}
        <Button look="icon" icon="pen" label="Name this recording" hint="n" onClick={() => setEditing('name')} />
        {row.tags.map((tag) => (
          <span key={tag} class="tag">
            {visible(tag)}
            <Button
              look="icon"
              icon="close"
              label={`Remove the tag ${tag}`}
              onClick={() => annotate(choice, { removeTags: [tag] })}
            />
          </span>
        ))}
        {editing === 'tag' && <TextPrompt label="Tag" onEnd={end} />}
        <Button look="quiet" label="+ Tag" hint="+" onClick={() => setEditing('tag')} />
        <span class="spacer" />
        <Button look="icon" icon="link" label="Copy the link" onClick={() => copy(location.href)} />
        <Button look="icon" icon="trash" label="Delete this recording" onClick={() => remove(choice)} />
      </div>
      <p class={`outcome ${toneOf(row)}`}>
        <Icon name={toneOf(row)} />
        <span>
          {outcomeOf(row)}
          {place && <span class="place"> at {visible(place)}</span>}
        </span>
      </p>
      <p class="facts">{facts.map((fact, i) => fact && <span key={i}>{visible(fact)}</span>)}</p>
    </header>
  );
}
