import { pathToFileURL } from 'node:url';
import { decode, encode } from '@jridgewell/sourcemap-codec';
import { mapComment, splitMapComment } from '../source/map-comment.js';

/** The root comes from a dump and goes into string literals, so it must not be able to end one. */
function isHarmless(root: string): boolean {
  return !/['"`$\p{Cc}\u2028\u2029]/u.test(root);
}

/** tsx writes these itself: its first line, and the object that stands for `import.meta`. */
const WRITTEN_PATH = /(?<=^__filename="|^__filename=.*\.createRequire\("|\b(?:dirname|filename|url):")[^"]*/g;

/** Adds what tsx's load hook puts on the first line of CommonJS, and its `require` handler does not. */
export function withOwnRequire(compiled: string, path: string): string {
  const statement = `require = require("node:module").createRequire(${JSON.stringify(pathToFileURL(path).href)});`;
  return compiled.replace(/^__filename=.*/m, (line) => line + statement);
}

/**
 * tsx writes a file's absolute path into the CommonJS that it makes. This puts the recorded root in its place, so
 * that the same file compiles to the same code in another checkout.
 */
export function withRecordedRoot(compiled: string, root: string, recordedRoot: string): string {
  if (root === recordedRoot || !isHarmless(recordedRoot)) return compiled;
  const spellings = (folder: string): string[] => [JSON.stringify(folder).slice(1, -1), pathToFileURL(folder).href];
  const [from, to] = [spellings(root), spellings(recordedRoot)];
  const { code, url } = splitMapComment(compiled);
  const map = url?.startsWith('data:') ? JSON.parse(Buffer.from(url.split(',')[1], 'base64').toString()) : undefined;
  const segments = decode(map?.mappings ?? '');

  const lines = code.split('\n').map((text, line) => {
    let shift = 0;
    return text.replace(WRITTEN_PATH, (written, column: number) => {
      const kind = from.findIndex((start) => written.startsWith(start));
      if (kind < 0) return written;
      const growth = to[kind].length - from[kind].length;
      for (const segment of segments[line] ?? []) if (segment[0] > column + shift) segment[0] += growth;
      shift += growth;
      return to[kind] + written.slice(from[kind].length);
    });
  });
  return lines.join('\n') + (map ? mapComment({ ...map, mappings: encode(segments) }) : '');
}
