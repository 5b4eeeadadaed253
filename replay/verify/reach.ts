import type { Coverage } from '../result.js';

export interface FileReach {
  file: string;
  /** How many lines begin a statement. */
  lines: number;
  /** Those of them that no recording reached. */
  unreached: number[];
  /** The lines that were reached, and have a statement or a branch that was not. */
  partly: number[];
}

/** Adds up the coverage of many replays. */
export class Reach {
  readonly #known = new Set<string>();
  readonly #reached = new Set<string>();

  add({ known, reached }: Coverage): void {
    for (const probe of known) this.#known.add(probe);
    for (const probe of reached) this.#reached.add(probe);
  }

  files(): FileReach[] {
    const files = new Map<string, Map<number, boolean[]>>();
    for (const probe of this.#known) {
      const [, file, line] = /^(.*):(\d+):\d+\??$/s.exec(probe) as RegExpExecArray;
      const lines = files.get(file) ?? new Map<number, boolean[]>();
      files.set(file, lines.set(Number(line), [...(lines.get(Number(line)) ?? []), this.#reached.has(probe)]));
    }
    return [...files.keys()].sort().map((file) => {
      const lines = [...(files.get(file) ?? [])].sort(([a], [b]) => a - b);
      const where = (fits: (probes: boolean[]) => boolean): number[] =>
        lines.filter(([, probes]) => fits(probes)).map(([line]) => line);
      return {
        file,
        lines: lines.length,
        unreached: where((probes) => !probes.includes(true)),
        partly: where((probes) => probes.includes(true) && probes.includes(false)),
      };
    });
  }
}
