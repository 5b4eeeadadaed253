import { useState } from 'preact/hooks';
import type { HttpDetail, Resent } from '../../../api/recording.js';
import { useTask } from '../../load.js';
import { Button } from '../../parts/button.js';
import { Diff } from '../../parts/diff.js';
import { Card, Notice, Problem, Waiting } from '../../parts/frames.js';
import { TextField } from '../../parts/text-field.js';
import { ask } from '../../server.js';
import { refresh } from '../../shell/live.js';
import { linkTo } from '../../shell/tabs.js';
import { count, duration, visible } from '../../words.js';
import { MessageCard } from './message.js';

/** The user's own, from the request before. */
let latestTarget = '';

function Answer({ sent, response, durationMs, differences }: Resent) {
  const [name, setName] = useState('');
  const saved = useTask<{ id: string }>();
  const save = (event: Event): void => {
    event.preventDefault();
    void saved.run(() => ask('saveCase', { sent, name }).finally(refresh));
  };
  return (
    <>
      <Notice tone={differences.length > 0 ? 'warn' : 'good'}>
        {differences.length > 0
          ? `${count(differences.length, 'difference')} from the recorded response.`
          : 'The response is the same as the recorded one.'}
      </Notice>
      {differences.map(({ path, rows }) => (
        <Card key={path} title={visible(path)}>
          <Diff rows={rows} titles={['Recorded', 'Now']} />
        </Card>
      ))}
      {response && (
        <MessageCard
          title="New response"
          start={String(response.status)}
          message={response}
          aside={duration(durationMs)}
        />
      )}
      <Problem of={saved} />
      {saved.value ? (
        <Notice tone="good">
          Saved, with the tag “case”. <a href={linkTo(saved.value.id, 'http')}>Open the case</a>
        </Notice>
      ) : (
        <form class="line fields" onSubmit={save}>
          <TextField label="Name of the case" value={name} onInput={setName} />
          <Button label="Save as a case" disabled={saved.isBusy} />
        </form>
      )}
    </>
  );
}

export function Resend({ id, http: { request, resendable: headers, isMasked } }: { id: string; http: HttpDetail }) {
  const { method, url, origin } = request;
  // The body is sent byte for byte until it is edited, since a text field changes line endings.
  const [draft, setDraft] = useState({
    target: latestTarget,
    method,
    url,
    headers,
    body: undefined as string | undefined,
  });
  const answer = useTask<Resent>();
  const field = (name: keyof typeof draft) => ({
    value: draft[name] ?? request.body ?? '',
    onInput: (value: string) => setDraft((before) => ({ ...before, [name]: value })),
  });
  const send = (event: Event): void => {
    event.preventDefault();
    latestTarget = draft.target;
    void answer.run(() => ask('resend', { id, request: draft }));
  };
  return (
    <>
      <Card title="Edit and resend">
        <form class="form" onSubmit={send}>
          <div class="line fields">
            <TextField label="Send to" placeholder="http://localhost:3000" {...field('target')} />
            {origin && <Button label={`Use ${visible(origin)}`} onClick={() => field('target').onInput(origin)} />}
          </div>
          <div class="line fields request-line">
            <TextField label="Method" {...field('method')} />
            <TextField label="Path" {...field('url')} />
          </div>
          <TextField label="Headers" rows={3} {...field('headers')} />
          <TextField
            label="Body"
            rows={3}
            placeholder={request.body === undefined ? 'The recorded bytes' : ''}
            {...field('body')}
          />
          {isMasked && (
            <p class="muted">Secrets in this request are stand-ins. Put real ones in where the server checks them.</p>
          )}
          <div class="line">
            <Button look="primary" label="Send" disabled={!draft.target.trim() || answer.isBusy} />
            {!draft.target.trim() && <span class="muted">Say where to send it first.</span>}
          </div>
        </form>
      </Card>
      {answer.isBusy ? <Waiting text="Sending…" /> : <Problem of={answer} />}
      {answer.value && !answer.isBusy && <Answer key={answer.value.sent} {...answer.value} />}
    </>
  );
}
