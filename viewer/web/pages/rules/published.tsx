import { useState } from 'preact/hooks';
import type { Publication } from '../../../../recording/store/fleet.js';
import type { RuleEdit } from '../../../api/index.js';
import { useLoad, useTask } from '../../load.js';
import { Button } from '../../parts/button.js';
import { Notice, Problem } from '../../parts/frames.js';
import { ask } from '../../server.js';
import { tell } from '../../shell/toast.js';
import { count, visible } from '../../words.js';
import { Part } from './form.js';
import { edited, type Schema } from './schema.js';

type Draft = Partial<Publication>;

const FIELDS: Record<string, Schema> = {
  app: { type: 'string', description: 'The "app" of the rule files whose agents are to follow these rules.' },
  environment: {
    type: 'string',
    description: 'A value of SEAM_ENV, or * for any. Empty is for agents that have none.',
  },
  maxHosts: { type: 'integer', description: 'How many hosts follow them at once. No limit by default.' },
};

function PublicationForm({ first, root, onDone }: { first: Draft; root: Schema; onDone(): void }) {
  const [draft, setDraft] = useState(first);
  const { app = '', environment = '', rules = [], maxHosts } = draft;
  const publication = { app, environment, rules, maxHosts };
  const mistakes = useLoad(() => ask('checkPublication', publication), [draft]).value ?? [];
  const sent = useTask<void>();
  const form = { root, mistakes, edit: (change: RuleEdit) => setDraft((before) => edited(before, change) as Draft) };
  const publish = () =>
    sent.run(async () => {
      await ask('publish', publication);
      tell({ text: rules.length > 0 ? 'Published.' : 'The rules were taken back.' });
      onDone();
    });
  return (
    <div class="stack">
      <div class="members">
        {Object.entries({ ...FIELDS, rules: root.properties?.rules ?? {} }).map(([key, schema]) => (
          <Part key={key} form={form} schema={schema} path={[key]} value={draft[key as keyof Draft]} />
        ))}
      </div>
      {mistakes.length > 0 && <Notice tone="bad">{mistakes.map(({ message }) => message).join('\n')}</Notice>}
      <Problem of={sent} />
      <div class="line">
        <Button look="primary" label="Publish" disabled={mistakes.length > 0 || sent.isBusy} onClick={publish} />
        <Button label="Cancel" onClick={onDone} />
      </div>
    </div>
  );
}

/** The rules that a database gives its agents, beside those of their own files. */
export function Published({ root }: { root: Schema }) {
  const [editing, setEditing] = useState<Draft>();
  const all = useLoad(() => ask('published', {}), [editing]);
  return (
    <section class="stack" aria-label="Published rules">
      <h2>Published rules</h2>
      <p class="muted">The agents that ship to this store follow these too. Publishing no rules takes them back.</p>
      <Problem of={all} />
      {editing ? (
        <PublicationForm first={editing} root={root} onDone={() => setEditing(undefined)} />
      ) : (
        <div class="line wrapped">
          {all.value?.map((each, i) => (
            <Button
              key={i}
              icon="pen"
              label={visible(
                [each.app, each.environment, count(each.rules.length, 'rule')].filter(Boolean).join(' · '),
              )}
              onClick={() => setEditing(each)}
            />
          ))}
          <Button label="Publish rules for an app" onClick={() => setEditing({ environment: '*', rules: [{}] })} />
        </div>
      )}
    </section>
  );
}
