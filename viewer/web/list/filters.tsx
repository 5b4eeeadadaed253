import { useRef, useState } from 'preact/hooks';
import type { Facet, Filter } from '../../api/list.js';
import { useCell } from '../cell.js';
import { Button } from '../parts/button.js';
import { Icon } from '../parts/icon.js';
import { useKeys } from '../shell/keys.js';
import { pulse } from '../shell/live.js';
import { number, visible } from '../words.js';
import { changeFilter, clearFilter, isNarrowed, query } from './query.js';

type Options = [value: string, text: string][];

const FACETS: [Facet, string][] = [
  ['method', 'Method or route'],
  ['app', 'App'],
  ['environment', 'Environment'],
  ['host', 'Host'],
  ['tag', 'Tag'],
];
const OUTCOMES: Options = [
  ['failed', 'Failed in any way'],
  ['good', 'Went well'],
  ['threw', 'Threw'],
  ['returned', 'Returned'],
  ['unfinished', 'Unfinished'],
  ['mismatch', 'Mismatched'],
];
const MINUTES = { '5 minutes': 5, hour: 60, '24 hours': 1440, '7 days': 10_080, '30 days': 43_200 };
const AGES: Options = Object.entries(MINUTES).map(([text, minutes]) => [`${minutes * 60_000}`, `Last ${text}`]);
const RANGE = 'range';

function Chip(props: { label: string; value?: string; options: Options; onChange(value: string): void }) {
  const { label, value = '', options, onChange } = props;
  const chosen = options.find(([each]) => each === value);
  return (
    <label class={`chip ${value ? 'set' : ''}`}>
      <span class="clipped">{value ? (chosen?.[1].replace(/^.*::| \([\d,]+\)$/g, '') ?? value) : label}</span>
      <Icon name="right" />
      <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {[['', 'Any'], ...options, ...(value && !chosen ? [[value, value]] : [])].map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

function Moment({ label, name, time }: { label: string; name: 'from' | 'to'; time?: number }) {
  const local = time && new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  const onChange = (text: string): void => changeFilter({ [name]: Date.parse(text) + (name === 'to' ? 59_999 : 0) });
  return (
    <label class="moment">
      {label}
      <input
        type="datetime-local"
        defaultValue={local || ''}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </label>
  );
}

export function Filters() {
  const { filter } = useCell(query);
  const facets = useCell(pulse)?.facets;
  const search = useRef<HTMLInputElement>(null);
  const [wantsRange, setWantsRange] = useState(false);
  const hasRange = wantsRange || !!(filter.from || filter.to);
  useKeys({ '/': () => search.current?.select() ?? search.current?.focus() });
  const toList = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    const list = document.querySelector('.sidebar [role=listbox]');
    list?.dispatchEvent(new KeyboardEvent('keydown', { key: 'Home' }));
  };
  const chooseTime = (value: string): void => {
    setWantsRange(value === RANGE);
    changeFilter({ within: Number(value), from: undefined, to: undefined });
  };
  const clear = (): void => {
    setWantsRange(false);
    clearFilter();
  };
  return (
    <search class="filters">
      <label class="search">
        <Icon name="search" />
        <input
          ref={search}
          type="search"
          aria-label="Search"
          placeholder="Search errors and values"
          value={filter.text ?? ''}
          onInput={(event) => changeFilter({ text: event.currentTarget.value })}
          onKeyDown={toList}
        />
        <kbd>/</kbd>
      </label>
      <Chip
        label="Outcome"
        value={filter.outcome}
        options={OUTCOMES}
        onChange={(outcome) => changeFilter({ outcome } as Filter)}
      />
      <Chip
        label="Time"
        value={hasRange ? RANGE : filter.within?.toString()}
        options={[...AGES, [RANGE, 'Between…']]}
        onChange={chooseTime}
      />
      {FACETS.map(([name, label]) => {
        const options: Options = (facets?.[name] ?? []).map(([value, n]) => [
          value,
          `${visible(value)} (${number(n)})`,
        ]);
        const onChange = (value: string): void => changeFilter({ [name]: value });
        return <Chip key={name} {...{ label, options, onChange }} value={filter[name]} />;
      })}
      {(hasRange || isNarrowed(filter)) && <Button look="quiet" label="Clear" onClick={clear} />}
      {hasRange && <Moment label="From" name="from" time={filter.from} />}
      {hasRange && <Moment label="To" name="to" time={filter.to} />}
    </search>
  );
}
