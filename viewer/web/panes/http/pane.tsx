import { useState } from 'preact/hooks';
import type { HttpDetail } from '../../../api/recording.js';
import { useLoad, useTask } from '../../load.js';
import { Button, copy } from '../../parts/button.js';
import { Card, Notice, Problem, Shown } from '../../parts/frames.js';
import { TextField } from '../../parts/text-field.js';
import { ask } from '../../server.js';
import type { PaneProps } from '../props.js';
import { MessageCard } from './message.js';
import { Resend } from './resend.js';

function MockForm(first: { route: string; reply: string }) {
  const [rule, setRule] = useState(first);
  const saved = useTask<{ file: string }>();
  const save = (event: Event): void => {
    event.preventDefault();
    void saved.run(() => ask('saveMock', rule));
  };
  return (
    <Card title="A rule for the mock server">
      <form class="form" onSubmit={save}>
        <TextField label="Route" value={rule.route} onInput={(route) => setRule({ ...rule, route })} />
        <TextField label="Reply" rows={6} value={rule.reply} onInput={(reply) => setRule({ ...rule, reply })} />
        <Problem of={saved} />
        {saved.value && !saved.isBusy && (
          <Notice tone="good">{`Saved in ${saved.value.file}. "seam-agent mock" serves it.`}</Notice>
        )}
        <div class="line">
          <Button look="primary" label="Save the mock" />
          <span class="muted">It replaces any rule of the same route in seam.mock.json.</span>
        </div>
      </form>
    </Card>
  );
}

function Exchange({ id, http, position, moveTo }: PaneProps & { http: HttpDetail }) {
  const { request, response, curl, mock } = http;
  const view = position === 'resend' || position === 'mock' ? position : '';
  const choice = (value: string, label: string) => (
    <button type="button" aria-pressed={view === value} onClick={() => moveTo(value)}>
      {label}
    </button>
  );
  return (
    <div class="stack">
      <div class="line">
        <div class="segments">
          {choice('', 'As recorded')}
          {choice('resend', 'Edit and resend')}
          {choice('mock', 'Turn into a mock')}
        </div>
        <span class="spacer" />
        <Button label="Copy as curl" onClick={() => copy(curl)} />
      </div>
      <div class="halves even" hidden={view !== ''}>
        <MessageCard title="Request" start={`${request.method} ${request.origin}${request.url}`} message={request} />
        {response ? (
          <MessageCard title="Response" start={String(response.status)} message={response} />
        ) : (
          <Notice tone="warn">The connection ended before the response began.</Notice>
        )}
      </div>
      <div class="stack" hidden={view !== 'resend'}>
        <Resend id={id} http={http} />
      </div>
      <div hidden={view !== 'mock'}>{'problem' in mock ? <Problem of={mock} /> : <MockForm {...mock} />}</div>
    </div>
  );
}

export function HttpPane(props: PaneProps) {
  const http = useLoad(() => ask('http', { id: props.id }), []);
  return <Shown of={http}>{(value) => <Exchange {...props} http={value} />}</Shown>;
}
