// Paths of this machine in a recording. Another checkout of the project has other ones.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Recording } from '../../recording/recording.js';
import { quote } from './text/code.js';

/** The root and the folders above it, as paths and as URLs, each with the way there from the root. */
function spellingsOf(root: string): [written: string, relative: string][] {
  const spellings: [string, string][] = [];
  for (let folder = root; path.dirname(folder) !== folder; folder = path.dirname(folder)) {
    // Alone, a folder at the top such as /home or /app is as likely to be a route.
    if (folder !== root && path.dirname(folder) === path.parse(folder).root) break;
    const relative = path.relative(root, folder).replaceAll(path.sep, '/') || '.';
    const url = pathToFileURL(folder);
    for (const written of [url.href, url.pathname, folder, folder.replaceAll(path.sep, '/')])
      spellings.push([written, relative]);
  }
  return spellings;
}

const patternOf = (written: string): RegExp =>
  new RegExp(`(?<![\\w.])${written.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?![\\w-])`, 'g');

/** Whether generated code has such a path in one of its strings. */
export function namesMachine(code: string, root: string): boolean {
  // A line break or a tab before the path is an escape there, which would pass for the end of a word.
  const plain = code.replace(/\\[\\nrt]/g, (escaped) => (escaped === '\\\\' ? escaped : ' '));
  return spellingsOf(root).some(([written]) => patternOf(quote(written).slice(1, -1)).test(plain));
}

/** A copy whose text names such paths from the root, for a title or a comment. */
export function withRelativePaths<T>(value: T, root: string): T {
  const patterns = spellingsOf(root).map(([written, relative]) => [patternOf(written), relative] as const);
  const copy = (each: unknown): unknown => {
    if (typeof each === 'string') return patterns.reduce((text, [pattern, to]) => text.replace(pattern, to), each);
    if (typeof each !== 'object' || each === null || ArrayBuffer.isView(each)) return each;
    if (Array.isArray(each)) return each.map(copy);
    return Object.fromEntries(Object.entries(each).map(([key, inner]) => [key, copy(inner)]));
  };
  return copy(value) as T;
}

/** For titles. A request's own path stays as it is. */
export function forTitle({ summary, body, sources }: Recording, root: string): Recording {
  return {
    summary: { ...withRelativePaths(summary, root), http: summary.http },
    body: withRelativePaths(body, root),
    sources,
  };
}
