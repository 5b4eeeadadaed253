/** Options that are unknown, of the wrong type, or at odds with each other. */
export class SeamOptionsError extends TypeError {
  override name = 'SeamOptionsError';
}

/** How a call ended. */
export interface Outcome {
  threw: boolean;
  value: unknown;
}

/** A seam's two functions ended differently. */
export class ResultMismatchError extends Error {
  override name = 'ResultMismatchError';
  // These are not enumerable, so that logging the error shows only its message, whose secrets are masked.
  declare readonly seam: string;
  declare readonly args: unknown[];
  declare readonly old: Outcome;
  declare readonly new: Outcome;

  constructor(message: string, facts: Pick<ResultMismatchError, 'seam' | 'args' | 'old' | 'new'>) {
    super(message);
    for (const [key, value] of Object.entries(facts)) Object.defineProperty(this, key, { value });
  }
}

/** `verify` found a failure, or nothing to verify. */
export class VerificationError<Result = unknown> extends Error {
  override name = 'VerificationError';
  readonly passed: number;
  readonly failed: number;
  declare readonly results: Result[];

  constructor(message: string, { passed, failed, results }: { passed: number; failed: number; results: Result[] }) {
    super(message);
    this.passed = passed;
    this.failed = failed;
    Object.defineProperty(this, 'results', { value: results });
  }
}
