import { hasFailed, type Verification, type Verified } from '../../replay/verify/verification.js';
import { dim } from '../terminal/colour.js';
import { writeJson, writeLines } from '../terminal/output.js';
import { Progress } from '../terminal/progress.js';
import { count, inert } from '../terminal/text.js';
import { briefResultLines, changedFilesLine } from '../views/result.js';
import {
  acceptedLines,
  type Context,
  failureLines,
  noteLines,
  outputLines,
  summaryLines,
  verificationJson,
} from '../views/verification.js';

export interface ReportOptions {
  json: boolean;
  verbose: boolean;
  accept: boolean;
  /** How many failures are shown. */
  maxMessages: number;
}

/** Writes each failure as it comes, with what the code printed, and a summary at the end. */
export class VerifyReporter {
  readonly #options: ReportOptions;
  readonly #context: Context;
  readonly #progress = new Progress();
  #done = 0;
  #failed = 0;

  constructor(options: ReportOptions, context: Context) {
    this.#options = options;
    this.#context = context;
  }

  result(verified: Verified, planned: number): void {
    const { json, verbose, maxMessages } = this.#options;
    const { entry, result, output } = verified;
    const isShown = hasFailed(verified) ? ++this.#failed <= maxMessages : verbose;
    if (json ? output : isShown) this.#progress.clear();
    if (json && output) process.stderr.write(inert(output));
    else if (isShown && !json) {
      writeLines(
        hasFailed(verified)
          ? failureLines(verified, this.#context)
          : [...briefResultLines(entry, result, verified.isAccepted), ...outputLines(output)],
      );
    }
    this.#progress.show(++this.#done, planned, this.#failed);
  }

  end(verification: Verification): void {
    const { json, accept, maxMessages } = this.#options;
    const { results, failures } = verification;
    this.#progress.clear();
    if (json) writeJson(verificationJson(verification, this.#context));
    if (json || results.length === 0) return;
    const changed = [...new Set(results.flatMap(({ result }) => result.changedFiles))];
    const hidden = failures.length - maxMessages;
    const notes = [
      hidden > 0 && dim(`… and ${count(hidden, 'more failure')}, which --max-messages would show.`),
      accept &&
        failures.length > 0 &&
        `${failures.length} cannot be accepted, as the recording cannot say how the call goes on. Record again, and delete the old.`,
      changed.length > 0 && changedFilesLine(changed),
      ...noteLines(results),
      ...acceptedLines(results),
    ];
    writeLines([...notes.filter((note) => note !== false), ...summaryLines(verification, this.#context)]);
  }
}
