import type { ComponentChildren } from 'preact';
import { Code } from './code.js';

/** As styles/code.css has it. */
export const LINE_HEIGHT = 21;
const LONGEST = 1000;

export const linesOf = (text: string): string[] => text.split(/\r\n|[\n\r\u2028\u2029]/);

interface Props {
  line: number;
  text: string;
  look: string;
  onGutter?(): void;
  children?: ComponentChildren;
}

export function SourceLine({ line, text, look, onGutter, children }: Props) {
  return (
    <div class={`source-line ${look}`} data-line={line} aria-current={look.includes('current') || undefined}>
      {onGutter ? (
        <button
          type="button"
          class="gutter"
          tabIndex={-1}
          title="Go to the next time that this line runs"
          onClick={onGutter}
        >
          {line}
        </button>
      ) : (
        <span class="gutter">{line}</span>
      )}
      <Code text={text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text} />
      {children}
    </div>
  );
}
