import { useId } from 'preact/hooks';

interface Props {
  label: string;
  value: string;
  placeholder?: string;
  /** It has several lines, and at least so many. */
  rows?: number;
  onInput(value: string): void;
}

const TALLEST = 24;

export function TextField({ label, value, placeholder, rows, onInput }: Props) {
  const id = useId();
  const common = { value, placeholder, spellcheck: false, id };
  const take = ({ currentTarget }: { currentTarget: { value: string } }): void => onInput(currentTarget.value);
  const height = rows && Math.min(Math.max(rows, value.split('\n').length), TALLEST);
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {height ? <textarea {...common} rows={height} onInput={take} /> : <input {...common} onInput={take} />}
    </div>
  );
}
