// A form for whatever the schema describes, so that a new key needs no change here.
import { useState } from 'preact/hooks';
import { Button } from '../../parts/button.js';
import { Card } from '../../parts/frames.js';
import { TextPrompt } from '../../parts/text-prompt.js';
import { Field, type FieldProps } from './field.js';
import { isRecord, resolved, type Schema } from './schema.js';

/** These show whether or not they are set. */
const FOREMOST = ['rules', 'method', 'route', 'exception', 'history'];

const singular = ({ path }: FieldProps): string => String(path.at(-1)).replace(/s$/, '');

function Members(props: FieldProps) {
  const { form, schema, path } = props;
  const value = isRecord(props.value) ? props.value : {};
  const { properties = {} } = schema;
  // Fixed at first, so that a field does not move as it is filled or emptied.
  const [setAtFirst] = useState(Object.keys(value));
  const keys = [...new Set([...Object.keys(properties), ...setAtFirst])].filter((key) => key !== '$schema');
  const isShown = (key: string): boolean => FOREMOST.includes(key) || setAtFirst.includes(key) || keys.length < 5;
  const further = keys.filter((key) => !isShown(key) && !properties[key].description?.startsWith('Another name'));
  const member = (key: string) => {
    const own = Object.hasOwn(properties, key) ? resolved(properties[key], form.root) : {};
    return <Part key={key} form={form} schema={own} path={[...path, key]} value={value[key]} />;
  };
  return (
    <div class="members">
      {keys.filter(isShown).map(member)}
      {further.length > 0 && (
        <details>
          <summary>More settings</summary>
          <div class="members">{further.map(member)}</div>
        </details>
      )}
    </div>
  );
}

function Entry({ title, ...props }: FieldProps & { title: string }) {
  const remove = (): void => props.form.edit({ path: props.path });
  return (
    <Card title={title} aside={<Button look="icon" icon="trash" label={`Remove ${title}`} onClick={remove} />}>
      <Members {...props} />
    </Card>
  );
}

function List(props: FieldProps) {
  const { form, schema, path } = props;
  const all: unknown[] = Array.isArray(props.value) ? props.value : [];
  const [removals, setRemovals] = useState(0);
  // After a removal each entry has another's place, and must not keep its state.
  const edit: typeof form.edit = (change) => {
    if (change.path.length === path.length + 1) setRemovals(removals + 1);
    form.edit(change);
  };
  return (
    <div class="stack">
      {all.map((value, i) => (
        <Entry
          key={`${removals} ${i}`}
          title={`${singular(props)} ${i + 1}`}
          form={{ ...form, edit }}
          schema={schema.items as Schema}
          path={[...path, i]}
          value={value}
        />
      ))}
      <div class="line">
        <Button
          label={`Add a ${singular(props)}`}
          onClick={() => form.edit({ path: [...path, all.length], value: {} })}
        />
        {all.length === 0 && <span class="muted">{schema.description}</span>}
      </div>
    </div>
  );
}

function Named(props: FieldProps) {
  const { form, schema, path } = props;
  const all = isRecord(props.value) ? props.value : {};
  const [isAdding, setAdding] = useState(false);
  const add = (name: string | undefined): void => {
    setAdding(false);
    if (name && !Object.hasOwn(all, name)) form.edit({ path: [...path, name], value: {} });
  };
  return (
    <fieldset class="stack">
      <legend>{path.at(-1)}</legend>
      <p class="muted">{schema.description}</p>
      {Object.entries(all).map(([name, value]) => (
        <Entry
          key={name}
          title={name}
          form={form}
          schema={schema.additionalProperties as Schema}
          path={[...path, name]}
          value={value}
        />
      ))}
      <div class="line">
        {isAdding && <TextPrompt label={`Name of the ${singular(props)}`} onEnd={add} />}
        <Button label={`Add to ${path.at(-1)}`} onClick={() => setAdding(true)} />
      </div>
    </fieldset>
  );
}

export function Part(props: FieldProps) {
  const { schema, path } = props;
  if (schema.items?.properties) return <List {...props} />;
  if (typeof schema.additionalProperties === 'object' && schema.additionalProperties.properties)
    return <Named {...props} />;
  if (!schema.properties) return <Field {...props} />;
  if (path.length === 0) return <Members {...props} />;
  return (
    <fieldset>
      <legend>{path.at(-1)}</legend>
      <Members {...props} />
    </fieldset>
  );
}
