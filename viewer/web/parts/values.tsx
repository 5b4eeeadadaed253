import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Slots, ValueNode } from '../../api/recording.js';
import { useLoad } from '../load.js';
import { ask } from '../server.js';
import { number, visible } from '../words.js';
import { Button } from './button.js';
import { Code } from './code.js';
import { Shown } from './frames.js';
import { Icon } from './icon.js';

interface LineProps {
  label: string;
  text: string;
  isMarked?: boolean;
  isOpenAtFirst?: boolean;
  /** What it holds, where it can be opened. */
  inside?: () => ComponentChildren;
}

export function ValueLine({ label, text, isMarked, isOpenAtFirst = false, inside }: LineProps) {
  const [isOpen, setOpen] = useState(isOpenAtFirst);
  const line = (
    <>
      <span class="label">{visible(label)}</span>
      <Code text={text} />
    </>
  );
  const name = `value-line ${isMarked ? 'marked' : ''}`;
  if (!inside)
    return (
      <div class={`${name} leaf`} title={visible(text)}>
        {line}
      </div>
    );
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key === 'ArrowRight' || key === 'ArrowLeft') setOpen(key === 'ArrowRight');
  };
  return (
    <div>
      <button type="button" class={name} aria-expanded={isOpen} onClick={() => setOpen(!isOpen)} onKeyDown={onKeyDown}>
        <Icon name="right" />
        {line}
      </button>
      {isOpen && <div class="value-inside">{inside()}</div>}
    </div>
  );
}

function SlotPage({ id, opens, offset }: { id: string; opens: NonNullable<ValueNode['opens']>; offset: number }) {
  const slots = useLoad(() => ask('slots', { id, ...opens, offset }), []);
  const [hasMore, setMore] = useState(false);
  const rest = ({ nodes, total, isPartial }: Slots): ComponentChildren => {
    const next = offset + nodes.length;
    if (next >= total) return isPartial && <p class="value-note">… the rest was not read, and is not recorded</p>;
    if (hasMore) return <SlotPage id={id} opens={opens} offset={next} />;
    return <Button look="quiet" label={`Show more (${number(total - next)} left)`} onClick={() => setMore(true)} />;
  };
  return <Shown of={slots}>{(value) => [<Values key="nodes" id={id} nodes={value.nodes} />, rest(value)]}</Shown>;
}

/** Recorded values, which open one level at a time. */
export function Values({ id, nodes, isOpen }: { id: string; nodes: ValueNode[]; isOpen?: boolean }) {
  return nodes.map(({ label, text, opens, whole }, i) => (
    <ValueLine
      key={i}
      label={label}
      text={text}
      isOpenAtFirst={isOpen && !!opens}
      inside={
        opens
          ? () => <SlotPage id={id} opens={opens} offset={0} />
          : whole
            ? () => <pre>{visible(whole)}</pre>
            : undefined
      }
    />
  ));
}
