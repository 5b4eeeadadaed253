/** The same seed gives the same order. */
export function shuffled<T>(items: T[], seed: number): T[] {
  let state = seed >>> 0;
  const below = (limit: number): number => {
    state = (state + 0x9e3779b9) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return Math.floor(((Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 0) / 2 ** 32) * limit);
  };
  const list = [...items];
  for (let i = list.length - 1; i > 0; i--) {
    const other = below(i + 1);
    [list[i], list[other]] = [list[other], list[i]];
  }
  return list;
}

export function newSeed(): number {
  return Math.floor(Math.random() * 100_000);
}
