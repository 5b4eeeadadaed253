/** How many insertions, deletions, replacements and swaps of neighbours turn one text into the other, ignoring case. */
export function distance(first: string, second: string): number {
  const a = first.toLowerCase();
  const b = second.toLowerCase();
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
    }
    beforeLast = last;
    last = row;
  }
  return last[b.length];
}

/** The three candidates with the lowest scores, best first. */
export function nearest<T>(candidates: T[], scoreOf: (candidate: T) => number): T[] {
  return candidates
    .map((candidate) => ({ candidate, score: scoreOf(candidate) }))
    .sort((a, b) => a.score - b.score)
    .slice(0, 3)
    .map(({ candidate }) => candidate);
}

/** The word that `written` is a slip for, where one is close enough to say so. */
export function likelyMeant(written: string, words: string[]): string | undefined {
  const [best] = nearest(words, (word) => distance(written, word));
  if (best !== undefined && distance(written, best) <= Math.max(1, best.length / 3)) return best;
  const part = written.toLowerCase();
  return part.length > 3 ? words.find((word) => word.toLowerCase().includes(part)) : undefined;
}
