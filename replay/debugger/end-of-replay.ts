import vm from 'node:vm';

/** No blackbox pattern of ours matches it. */
export const END_OF_REPLAY_URL = 'file:///seam-agent/end-of-replay.js';

/**
 * A step off the end of the recorded function stays pending, and would stop the next replay. Calling the
 * function that this gives ends such a step, and the relay resumes from there.
 */
export function compileEndOfReplay(): () => void {
  return vm.compileFunction('return;', [], { filename: END_OF_REPLAY_URL }) as () => void;
}
