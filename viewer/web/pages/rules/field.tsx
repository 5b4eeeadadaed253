import { useId, useState } from 'preact/hooks';
import type { RuleDraft, RuleEdit } from '../../../api/index.js';
import { type Schema, textOf, typedValue } from './schema.js';

export interface Form {
  root: Schema;
  mistakes: RuleDraft['mistakes'];
  edit(edit: RuleEdit): void;
}

export interface FieldProps {
  form: Form;
  schema: Schema;
  path: RuleEdit['path'];
  value: unknown;
}

export function mistakesAt({ form, path }: Pick<FieldProps, 'form' | 'path'>): string[] {
  return form.mistakes.filter((each) => path.every((step, i) => each.path?.[i] === step)).map(({ message }) => message);
}

/** One key that holds no form of its own. An empty field leaves the key out. */
export function Field(props: FieldProps) {
  const { form, schema, path, value } = props;
  const id = useId();
  const isLines = schema.type === 'array' && schema.items?.type === 'string';
  const read = (text: string): unknown => {
    const lines = text.split('\n').flatMap((line) => line.trim() || []);
    return isLines ? (lines.length > 0 ? lines : undefined) : typedValue(text, schema);
  };
  const write = (each: unknown): string => (isLines && Array.isArray(each) ? each.join('\n') : textOf(each, schema));
  // What is being typed stays as it is spelled, for as long as it means the value.
  const [typed, setTyped] = useState<string>();
  const text = typed !== undefined && JSON.stringify(read(typed)) === JSON.stringify(value) ? typed : write(value);
  const mistakes = mistakesAt(props);
  const control = {
    id,
    value: text,
    'aria-invalid': mistakes.length > 0,
    'aria-describedby': `${id}-about`,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => {
      setTyped(currentTarget.value);
      form.edit({ path, value: read(currentTarget.value) });
    },
  };
  const fallback = write(schema.default);
  const choices = schema.type === 'boolean' ? [true, false] : schema.enum;
  return (
    <div class="setting">
      <label for={id}>{path.at(-1)}</label>
      {choices ? (
        <select {...control}>
          {[...new Set(['', ...choices.map(write), text])].map((each) => (
            <option key={each} value={each}>
              {each || (fallback ? `default (${fallback})` : 'default')}
            </option>
          ))}
        </select>
      ) : isLines ? (
        <textarea {...control} rows={text.split('\n').length} placeholder="One to a line" spellcheck={false} />
      ) : (
        <input {...control} placeholder={fallback} spellcheck={false} />
      )}
      <p id={`${id}-about`} class={mistakes.length > 0 ? 'bad' : 'muted'}>
        {mistakes[0] ?? schema.description}
      </p>
    </div>
  );
}
