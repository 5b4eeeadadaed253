import type { AnyNode } from 'acorn';
import { LINE_BREAK, Lines } from '../syntax/lines.js';

const BETWEEN = /(?:[\s)]|\/\/.*|\/\*[\s\S]*?\*\/)*/y;

/**
 * Builds new text from pieces of the original. Where a source map is wanted, each piece carries its offset
 * between sentinels, which `finish` takes out again.
 */
export class Text {
  private readonly sentinel: string = '';

  constructor(
    readonly code: string,
    withMap: boolean,
  ) {
    if (!withMap) return;
    this.sentinel = '\u0001';
    for (let n = 0xe000; code.includes(this.sentinel); n++) this.sentinel = String.fromCharCode(n);
  }

  /** Says that what follows stands for the original text at an offset. */
  at(offset: number, length = 0): string {
    return this.sentinel && `${this.sentinel}${offset},${length}${this.sentinel}`;
  }

  slice(start: number, end: number): string {
    return start < end ? this.at(start, end - start) + this.code.slice(start, end) : '';
  }

  of(node: AnyNode): string {
    return this.slice(node.start, node.end);
  }

  /** Stands for text that is left out, so that no line moves. */
  gap(start: number, end: number): string {
    return start < end ? '\n'.repeat(this.code.slice(start, end).match(LINE_BREAK)?.length ?? 0) : '';
  }

  /** Where the next token begins, past any closing parentheses. An operator has no node to tell it. */
  tokenAfter(offset: number): number {
    BETWEEN.lastIndex = offset;
    BETWEEN.test(this.code);
    return BETWEEN.lastIndex;
  }

  /** Gives the finished text, with a source-map segment for each word that came from the original. */
  finish(built: string, lines: Lines): { code: string; mappings?: number[][][] } {
    if (!this.sentinel) return { code: built };
    const parts = built.split(this.sentinel);
    const points: [to: number, from: number][] = [];
    let code = parts[0];
    for (let i = 1; i < parts.length; i += 2) {
      const [offset, length] = parts[i].split(',').map(Number);
      points.push([code.length, offset]);
      for (const { index } of parts[i + 1].slice(0, length).matchAll(/[\w$]+|\S|(?<=\n)./g)) {
        if (index > 0) points.push([code.length + index, offset + index]);
      }
      code += parts[i + 1];
    }
    const output = new Lines(code);
    const mappings: number[][][] = output.starts.map(() => []);
    for (const [to, from] of points) {
      const { line, column } = output.placeOf(to);
      const original = lines.placeOf(from);
      const segments = mappings[line - 1];
      if (segments.at(-1)?.[0] === column) segments.pop();
      segments.push([column, 0, original.line - 1, original.column]);
    }
    return { code, mappings };
  }
}

const STRING_OR_COMMENT = /("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|\/\/.*(?=[\r\n])|\/\*[\s\S]*?\*\//g;

/** Takes the line breaks out of code that holds none in a literal or a function. */
export function onOneLine(code: string): string {
  if (code.search(LINE_BREAK) < 0) return code;
  const kept = (text: string, string?: string): boolean =>
    Boolean(string) || (text[1] === '*' && text.search(LINE_BREAK) < 0);
  return code.replace(STRING_OR_COMMENT, (text, string) => (kept(text, string) ? text : ' ')).replace(LINE_BREAK, ' ');
}
