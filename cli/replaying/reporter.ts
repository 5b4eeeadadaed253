import type { Entry } from '../../recording/dump/catalog.js';
import type { ReplayResult } from '../../replay/result.js';
import { write, writeJson, writeLines } from '../terminal/output.js';
import { inert, inertJson } from '../terminal/text.js';
import { briefResultLines, changedFilesLine, resultJson, resultLines, type Tally, tallyLine } from '../views/result.js';

/** Writes what the replayed code prints, and each result as it comes. */
export class Reporter {
  readonly #json: boolean;
  readonly #many: boolean;
  readonly #tally: Tally = { same: 0, different: 0, incomplete: 0 };
  /** Those of the results that took one line. */
  readonly #changedFiles = new Set<string>();
  #results = 0;
  #midLine = false;

  constructor({ json, many }: { json: boolean; many: boolean }) {
    this.#json = json;
    this.#many = many;
  }

  print(stream: 'stdout' | 'stderr', text: string): void {
    if (this.#json || stream === 'stderr') {
      process.stderr.write(inert(text));
    } else if (text) {
      write(inert(text));
      this.#midLine = !text.endsWith('\n');
    }
  }

  result(entry: Entry, result: ReplayResult): void {
    if (this.#midLine) write('\n');
    this.#midLine = false;
    if (!this.#json) writeLines((this.#many ? briefResultLines : resultLines)(entry, result));
    else if (this.#many) write(`${this.#results === 0 ? '[' : ','}\n  ${inertJson(resultJson(entry, result))}`);
    else writeJson(resultJson(entry, result));
    if (result.status === 'same') for (const file of result.changedFiles) this.#changedFiles.add(file);
    this.#tally[result.status]++;
    this.#results++;
  }

  /** Gives the exit status. */
  end(): number {
    if (this.#many && this.#json) write(this.#results === 0 ? '[]\n' : '\n]\n');
    else if (this.#many && this.#results > 0) {
      if (this.#changedFiles.size > 0) writeLines([changedFilesLine([...this.#changedFiles])]);
      writeLines([tallyLine(this.#tally)]);
    }
    return this.#tally.same === this.#results ? 0 : 1;
  }
}
