// Interleaved rounds, and the statistics over them.
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const spreadOf = (values) => ({ median: median(values), min: Math.min(...values), max: Math.max(...values) });

export const medianOf = (samples, key) => median(samples.map((sample) => sample[key]));

/** Each sample is divided by bare's of the same round, which cancels slow changes in the machine's speed. */
export function ratioOf(samples, bare, key) {
  return spreadOf(samples.map((sample, round) => sample[key] / bare[round][key]));
}

/** Measures each name once a round, and gives its samples. The order turns, so that none is always first. */
export async function interleave(names, rounds, measure) {
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    const first = round % names.length;
    for (const name of [...names.slice(first), ...names.slice(0, first)]) {
      samples[name].push(await measure(name, round));
    }
  }
  return samples;
}

/** The distinct problems of each name's samples. */
export function problemsOf(samples) {
  const named = ([name, list]) => list.flatMap(({ problems = [] }) => problems.map((text) => `${name}: ${text}`));
  return [...new Set(Object.entries(samples).flatMap(named))];
}
