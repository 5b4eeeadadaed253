import { useLayoutEffect, useRef } from 'preact/hooks';

interface Props {
  label: string;
  first?: string;
  /** Gives nothing where it was cancelled. */
  onEnd(text: string | undefined): void;
}

/** A field that takes the focus, and gives it back after Enter or Escape. */
export function TextPrompt({ label, first = '', onEnd }: Props) {
  const input = useRef<HTMLInputElement>(null);
  const opener = useRef(document.activeElement as HTMLElement | null);
  const hasEnded = useRef(false);
  useLayoutEffect(() => {
    input.current?.focus();
    input.current?.select();
  }, []);
  const end = (isTaken: boolean): void => {
    if (hasEnded.current) return;
    hasEnded.current = true;
    const text = input.current?.value.trim();
    onEnd(isTaken && text !== first ? text : undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    event.preventDefault();
    end(event.key === 'Enter');
    opener.current?.focus();
  };
  const named = { 'aria-label': label, placeholder: label, defaultValue: first };
  return <input ref={input} class="prompt" {...named} onKeyDown={onKeyDown} onBlur={() => end(true)} />;
}
