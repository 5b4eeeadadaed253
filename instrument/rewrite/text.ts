import type { AnyNode } from 'acorn';
import { LINE_BREAK, Lines } from '../syntax/lines.js';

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

/** A string literal that holds no line break of any kind. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
}
