/** The command cannot do what was asked. The message is for the user, and the exit status is 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}
