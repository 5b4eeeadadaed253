/** The call cannot be written as a plain test. The message completes "It replays, because". */
export class NotPlain extends Error {}

export function notPlain(reason: string): never {
  throw new NotPlain(reason);
}
