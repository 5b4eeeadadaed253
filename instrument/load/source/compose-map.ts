import { decode, encode, type SourceMapMappings } from '@jridgewell/sourcemap-codec';
import type { FileMap } from './read-map.js';

/** `[column, source, line, column there, name]`. One that has only a column maps to nothing. */
type Segment = number[];

/** The index of the last segment that begins at or before the column, or -1. */
function segmentAt(segments: Segment[], column: number): number {
  let low = 0;
  let high = segments.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (segments[middle][0] <= column) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function composeLine(outer: Segment[], inner: Segment[][]): Segment[] {
  const composed: Segment[] = [];
  for (const [index, [start, , line, column]] of outer.entries()) {
    const segments = line === undefined ? [] : (inner[line] ?? []);
    const found = segmentAt(segments, column);
    if (found >= 0) composed.push([start, ...segments[found].slice(1)]);
    else if (line === undefined) composed.push([start]);
    // Text that the rewriter copied keeps the finer segments that the compiler gave it.
    const next = outer[index + 1];
    const advance = next?.[2] === line && next?.[3] >= column ? next[3] - column : Number.POSITIVE_INFINITY;
    const copied = Math.min(advance, next ? next[0] - start : Number.POSITIVE_INFINITY);
    for (let at = found + 1; at < segments.length && segments[at][0] - column < copied; at++) {
      composed.push([start + segments[at][0] - column, ...segments[at].slice(1)]);
    }
  }
  return composed;
}

/** A map from plain JavaScript to itself. A position maps to the start of its segment, so each word gets one. */
export function identityMap(code: string, url: string): FileMap {
  const lines = code
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((text, line) => Array.from(text.matchAll(/[\w$]+|\s+|.|$/g), ({ index }) => [index, 0, line, index]));
  return { sources: [url], sourcesContent: [code], names: [], mappings: encode(lines as SourceMapMappings) };
}

/** The map from rewritten code to the sources, given the rewriter's segments and the map of what it was given. */
export function composeMap(rewritten: Segment[][], inner: FileMap): object {
  const segments = decode(inner.mappings);
  const lines = rewritten.map((line) => composeLine(line, segments));
  return { version: 3, ...inner, mappings: encode(lines as SourceMapMappings) };
}
