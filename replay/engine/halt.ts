/** Thrown into the replayed code when the replay cannot go on. Its catch clauses pass it on. */
export class Halt extends Error {
  override readonly name = 'ReplayStopped';
}

/** Thrown where a declaration cannot be evaluated from the source alone. */
export class Undecidable extends Error {
  constructor(
    reason: string,
    /** Its value comes from an outside call. */
    readonly outside = false,
  ) {
    super(reason);
  }
}
