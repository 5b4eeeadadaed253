/** The viewer cannot do what was asked. The message is for the user. */
export class ViewerError extends Error {
  override name = 'ViewerError';

  constructor(
    message: string,
    readonly status = 400,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
