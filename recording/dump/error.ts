import { getSystemErrorMap } from 'node:util';

/** A dump, or a recording in it, cannot be read. The message is for the user. */
export class DumpError extends Error {
  override name = 'DumpError';
}

/** `permission denied`, without the code and the system call that Node puts around it. */
export function reasonOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? message;
}
