import { channel } from 'node:diagnostics_channel';

/** Whether other processes of the app may load the files that this one does not. */
export interface Relatives {
  /** It was started by `fork` or `cluster`. */
  readonly isForked: boolean;
  /** It has started a process, or got the agent through NODE_OPTIONS, as a parent or a sibling would have. */
  readonly mayHaveOthers: boolean;
}

/** Held here, because Node holds a channel weakly. */
const childProcesses = channel('child_process');

export function watchRelatives(): Relatives {
  const relatives = {
    isForked: process.send !== undefined,
    mayHaveOthers: process.env.NODE_OPTIONS?.includes('seam-agent') === true,
  };
  childProcesses.subscribe(() => {
    relatives.mayHaveOthers = true;
  });
  return relatives;
}
