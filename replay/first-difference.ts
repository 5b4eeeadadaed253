// Cuts two long texts so that what differs between them shows at once.
import { shorten } from '../recording/render/primitive.js';

/** How many characters or lines two texts begin with alike. */
export function sharedStart(a: ArrayLike<string>, b: ArrayLike<string>): number {
  let length = 0;
  while (length < a.length && length < b.length && a[length] === b[length]) length++;
  return length;
}

/** Two lines of about `length` at most. Each keeps its beginning, which names it, and the first place that differs. */
export function aroundDifference(a: string, b: string, length: number): [string, string] {
  const kept = Math.min(30, Math.floor(length / 5));
  const from = sharedStart(a, b) - kept;
  const skips = Math.max(a.length, b.length) > length && from > kept;
  const cut = (line: string): string =>
    shorten(skips ? shorten(line, kept) + line.slice(from).replace(/^[\udc00-\udfff]/, '') : line, length);
  return [cut(a), cut(b)];
}
