// Recordings written by hand, for tests of what stores and shows them.
import { DumpWriter } from '../../dist/recording/dump/writer.js';

export const ref = (thing) => ['ref', thing];

export const source = { hash: 'c0ffee', file: 'src/orders.js', format: 'commonjs', code: '// the source of orders\n' };

export function madeUp(serial, { summary, body, sources = [source] } = {}) {
  return {
    summary: {
      id: `id-${String(serial).padStart(4, '0')}`,
      method: 'src/orders.js::checkout',
      startedAt: Date.UTC(2026, 0, 2, 3, 4, 5) + serial,
      durationMs: 3.25,
      pid: 4242,
      threadId: 0,
      outcome: 'returned',
      ...summary,
    },
    body: {
      node: 'v22.0.0',
      timeZone: 'UTC',
      locale: 'en-US',
      modules: sources.map(({ hash }) => ({ source: hash })),
      things: [{ kind: 'function', type: 'checkout' }],
      root: { how: 'call', target: ref(0), self: ['undefined'], args: [`argument ${serial}`] },
      events: [],
      frames: [{ name: 'checkout', module: 0, file: 'src/orders.js', line: 3, parent: -1, event: 0 }],
      result: serial,
      finals: [],
      stacks: [],
      ran: [],
      livePackages: [],
      ...body,
    },
    sources,
  };
}

/** Writes one dump, and gives its path. */
export function writeDump(folder, recordings) {
  const writer = new DumpWriter(folder);
  const dump = writer.write(recordings);
  writer.close();
  return dump;
}

/** A small seeded generator (mulberry32). `below(n)` gives an integer from 0 to n - 1. */
export function seeded(seed) {
  let state = seed;
  const below = (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit);
  };
  return { below, pick: (choices) => choices[below(choices.length)] };
}
