import { describeEvent, oneLine } from '../../recording/describe.js';
import { shorten } from '../../recording/render/primitive.js';
import type { Listed } from '../../recording/store/store.js';
import { Replayer } from '../../replay/process/replayer.js';
import { reportOf } from '../../replay/report.js';
import type { Difference, Print, ReplayRequest, ReplayResult } from '../../replay/result.js';
import type { Journey, Replayed, ShownDifference } from '../api/index.js';
import { ViewerError } from '../error.js';
import type { Library } from '../list/library.js';
import { sideBySide } from '../reading/side-by-side.js';

const OUTPUT_KEPT = 65_536;
const OUTCOME_KEPT = 20_000;

function withRows({ recorded, actual, ...rest }: Difference): ShownDifference {
  return { ...rest, rows: sideBySide(recorded, actual) };
}

export function replayedOf(entry: Listed, result: ReplayResult, output: string): Replayed {
  const { status, changedFiles, notes } = result;
  const { outcome, differences, effects, ...report } = reportOf(entry, result);
  return {
    ...report,
    status,
    error: result.error && { name: result.error.name, message: result.error.message },
    changedFiles,
    notes,
    output,
    outcome: outcome && shorten(outcome, OUTCOME_KEPT),
    differences: differences.map(withRows),
    effects: effects.map(withRows),
  };
}

/** The end of what the replayed code prints. */
export class Output {
  text = '';
  readonly print: Print = (_, more) => {
    this.text = (this.text + more).slice(-OUTPUT_KEPT);
  };
}

/** Gives nothing where the replayer was interrupted. */
export async function replayOn(
  replayer: Replayer,
  library: Library,
  id: string,
  request: ReplayRequest,
): Promise<ReplayResult | undefined> {
  const entry = await library.find(id);
  if (entry.summary.http?.proxied) throw new ViewerError("The mock server's recordings hold no code to replay.");
  const { entries, sources } = await library.fetch([entry]);
  const results: ReplayResult[] = [];
  await replayer.run({ entries, sources, request, onResult: (_, result) => results.push(result) });
  return results[0];
}

/** Each has a process of its own, and so sees the source as it is now. */
export class Replays {
  readonly #library: Library;
  readonly #request: ReplayRequest;
  readonly #running = new Set<Replayer>();

  constructor(library: Library, request: ReplayRequest) {
    this.#library = library;
    this.#request = request;
  }

  async run(id: string, probes?: 'travel'): Promise<Journey> {
    const output = new Output();
    const replayer = new Replayer({ print: output.print });
    this.#running.add(replayer);
    try {
      const result = await replayOn(replayer, this.#library, id, { ...this.#request, probes });
      if (!result) throw new ViewerError('The viewer is closing.');
      const body = await this.#library.body(id);
      const reached = [...new Set(result.travel?.steps.map(({ event }) => event))].filter((event) => event >= 0);
      // A call's line has its answer and its arguments too.
      const told = (index: number, event = body.events[index]): string =>
        describeEvent(body, event?.type === 'return' ? event.call : index);
      const events = Object.fromEntries(reached.map((index) => [index, told(index)]));
      const travel = result.travel && { ...result.travel, texts: result.travel.texts.map(oneLine) };
      return { replayed: replayedOf(await this.#library.find(id), result, output.text), travel, events };
    } finally {
      this.#running.delete(replayer);
      replayer.close();
    }
  }

  close(): void {
    for (const replayer of this.#running) replayer.close();
  }
}
