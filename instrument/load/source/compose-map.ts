import { decode, encode, type SourceMapMappings } from '@jridgewell/sourcemap-codec';
import type { FileMap } from './read-map.js';

/** `[column, source, line, column there, name]`. One that has only a column maps to nothing. */
type Segment = number[];

/** The last segment that begins at or before the column. */
function segmentAt(segments: Segment[], column: number): Segment | undefined {
  let low = 0;
  let high = segments.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (segments[middle][0] <= column) low = middle + 1;
    else high = middle;
  }
  return segments[low - 1];
}

function encoded(lines: Segment[][]): string {
  return encode(lines as SourceMapMappings);
}

/** The map from rewritten code to the plain JavaScript file that it was made from. */
export function directMap(rewritten: Segment[][], url: string, code: string): object {
  return { version: 3, sources: [url], sourcesContent: [code], names: [], mappings: encoded(rewritten) };
}

/** The map from rewritten code to a compiled file's sources. The rewriter gives a segment for each word. */
export function composeMap(rewritten: Segment[][], compiled: FileMap): object {
  const inner = decode(compiled.mappings);
  const lines = rewritten.map((segments) => {
    const composed: Segment[] = [];
    let previous: Segment | undefined;
    for (const [start, , line, column] of segments) {
      const found = segmentAt(inner[line] ?? [], column);
      if (found && found !== previous) composed.push([start, ...found.slice(1)]);
      previous = found;
    }
    return composed;
  });
  return { version: 3, ...compiled, mappings: encoded(lines) };
}
