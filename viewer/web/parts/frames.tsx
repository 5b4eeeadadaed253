// What stands around content, or in its place.
import type { ComponentChildren } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import { messageOf } from '../../error.js';
import type { Loaded } from '../load.js';
import { type Tone, visible } from '../words.js';
import { Button } from './button.js';
import { Icon } from './icon.js';

type Around = { children?: ComponentChildren };

export function Notice({ tone, children }: Around & { tone: Tone }) {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {tone !== 'plain' && <Icon name={tone} />}
      <div>{typeof children === 'string' ? visible(children) : children}</div>
    </div>
  );
}

export function Problem({ of }: { of: { problem?: string } | null | undefined }) {
  return of?.problem ? <Notice tone="bad">{of.problem}</Notice> : null;
}

/** Keeps a fault in one part from the rest of the page. */
export function Guard({ name, children }: Around & { name: string }) {
  const [error, retry] = useErrorBoundary();
  if (!error) return children;
  return (
    <Notice tone="bad">
      <p>
        {name} could not be shown: {messageOf(error)}
      </p>
      <Button label="Try again" onClick={retry} />
    </Notice>
  );
}

export function Card({ title, aside, children }: Around & { title: string; aside?: ComponentChildren }) {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h3>{title}</h3>
        {aside && <div class="aside">{aside}</div>}
      </header>
      <Guard name={title}>{children}</Guard>
    </section>
  );
}

/** Says what is missing, and what to do next. */
export function Empty({ title, children }: Around & { title: string }) {
  return (
    <div class="empty">
      <h3>{title}</h3>
      {children}
    </div>
  );
}

export function Waiting({ text = 'Loading…' }: { text?: string }) {
  return (
    <p class="waiting" role="status">
      {text}
    </p>
  );
}

export function Shown<T>({ of, children }: { of: Loaded<T>; children(value: T): ComponentChildren }) {
  if (of.problem) return <Problem of={of} />;
  return of.value === undefined ? <Waiting /> : children(of.value);
}
