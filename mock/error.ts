/** The mock server cannot do what was asked. The message is for the user. */
export class MockError extends Error {
  override name = 'MockError';
}

/** A request that is answered with an error status. `details` join the message in the JSON body. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly details: object = {},
  ) {
    super(message);
  }
}

/** Users' code may throw anything. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || String(Reflect.get(error, 'code') ?? error.name) : String(error);
}
