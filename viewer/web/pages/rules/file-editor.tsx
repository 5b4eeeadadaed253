import { useLayoutEffect, useState } from 'preact/hooks';
import type { RuleEdit, RuleFileView } from '../../../api/index.js';
import { useLoad, useTask } from '../../load.js';
import { Button } from '../../parts/button.js';
import { Notice, Problem } from '../../parts/frames.js';
import { TextField } from '../../parts/text-field.js';
import { ask } from '../../server.js';
import { tell } from '../../shell/toast.js';
import { Part } from './form.js';
import { edited, isRecord, type Schema } from './schema.js';

interface Draft {
  text: string;
  edits: RuleEdit[];
  value: unknown;
}

/** Edits outlast the closing of their tab, for as long as the file is as they found it. */
let unsaved: { base: string; draft: Draft; isText: boolean } | undefined;

/** Typing in one field is one edit. */
function withEdit(edits: RuleEdit[], edit: RuleEdit): RuleEdit[] {
  const isSameKey = typeof edit.path.at(-1) === 'string' && `${edits.at(-1)?.path}` === `${edit.path}`;
  return [...(isSameKey ? edits.slice(0, -1) : edits), edit];
}

/** The form's edits are made to the file's text by the server, which keeps its comments and layout. */
export function FileEditor({ file, onReload }: { file: RuleFileView; onReload(): void }) {
  const kept = unsaved?.base === file.text ? unsaved : undefined;
  const [draft, setDraft] = useState<Draft>(kept?.draft ?? { text: file.text, edits: [], value: file.value });
  const [isText, setText] = useState(kept?.isText ?? !isRecord(file.value));
  useLayoutEffect(() => {
    unsaved = { base: file.text, draft, isText };
  }, [draft, isText]);
  const reload = (): void => {
    unsaved = undefined;
    onReload();
  };
  const { text, edits, value } = draft;
  const checked = useLoad(() => ask('draftRules', { text, edits }), [draft]);
  const saved = useTask<void>();
  const { mistakes } = checked.value ?? file;
  const isChanged = edits.length > 0 || text !== file.text;
  const root = file.schema as Schema;
  const edit = (change: RuleEdit): void =>
    setDraft((before) => ({ ...before, edits: withEdit(before.edits, change), value: edited(before.value, change) }));
  const switchView = async (): Promise<void> => {
    const now = await ask('draftRules', { text, edits }).catch(() => ({ text, value: file.value }));
    if (isText && !isRecord(now.value)) throw new Error('The form needs text that can be read: mend that first.');
    setDraft({ text: now.text, edits: [], value: now.value });
    setText(!isText);
  };
  const save = () =>
    saved.run(async () => {
      await ask('saveRules', { base: file.text, text, edits });
      tell({ text: 'Saved. Running agents follow the file by themselves.' });
      reload();
    });
  const canSave = (isChanged || !file.exists) && mistakes.length === 0 && !checked.problem && !saved.isBusy;
  return (
    <>
      <div class="sticky stack">
        <div class="line">
          <h2>Rules</h2>
          <span class="place clipped">{file.file}</span>
          <span class="spacer" />
          <Button look="quiet" label={isText ? 'Edit as a form' : 'Edit as text'} onClick={switchView} />
          <Button label={isChanged ? 'Discard and reload' : 'Reload'} onClick={reload} />
          <Button look="primary" label="Save" disabled={!canSave} onClick={save} />
        </div>
        <Problem of={checked} />
        <Problem of={saved} />
        {mistakes.length > 0 && (
          <Notice tone="bad">
            {mistakes.map(({ line, message }) => (isText ? `Line ${line}: ${message}` : message)).join('\n')}
          </Notice>
        )}
      </div>
      {!file.exists && <Notice tone="plain">There is no rule file yet. Add a rule and save to make one.</Notice>}
      {isText ? (
        <TextField
          label="The file's text"
          rows={24}
          value={text}
          onInput={(typed) => setDraft({ text: typed, edits: [], value })}
        />
      ) : (
        <Part form={{ root, mistakes, edit }} schema={root} path={[]} value={value} />
      )}
    </>
  );
}
