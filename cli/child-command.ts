// Runs a user's command as a shell would: with our terminal, our signals and its own exit status.
import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { reasonOf } from '../recording/dump/error.js';
import { UsageError } from './usage-error.js';

const PASSED_ON: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'];

export type Ending = number | NodeJS.Signals;

/** A terminal sends these to the child too, and a second Ctrl+C often means "do not clean up". */
function comesFromTerminal(signal: NodeJS.Signals): boolean {
  return (signal === 'SIGINT' || signal === 'SIGQUIT') && process.stdin.isTTY === true;
}

function start([file, ...args]: string[], env: NodeJS.ProcessEnv, keepsStdout: boolean) {
  const stdio = [0, keepsStdout ? 2 : 1, 2];
  if (process.platform !== 'win32' || /(^node|\.exe)$/i.test(file)) return spawn(file, args, { env, stdio });
  // npm and its kin are batch files, which only a shell runs.
  const quoted = [file, ...args].map((word) =>
    /^[\w./\\:@=,+-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`,
  );
  return spawn(quoted.join(' '), { env, stdio, shell: true });
}

/** With `keepsStdout`, what the command prints goes to stderr. */
export async function runChild(command: string[], env: NodeJS.ProcessEnv, keepsStdout: boolean): Promise<Ending> {
  const passOn = (signal: NodeJS.Signals): void => void (comesFromTerminal(signal) || child.kill(signal));
  const signals = PASSED_ON.filter((signal) => signal in constants.signals);
  for (const signal of signals) process.on(signal, passOn);
  const child = start(command, env, keepsStdout);
  try {
    return await new Promise<Ending>((resolve, reject) => {
      child.on('exit', (status, signal) => resolve(signal ?? status ?? 1));
      child.on('error', (error: NodeJS.ErrnoException) => {
        const reason = error.code === 'ENOENT' ? 'there is no such command' : reasonOf(error);
        const mend = /\.[cm]?[jt]s$/.test(command[0]) ? `. Try: seam-agent record -- node ${command[0]}` : '';
        reject(new UsageError(`cannot run ${command[0]}: ${reason}${mend}`));
      });
    });
  } finally {
    for (const signal of signals) process.off(signal, passOn);
  }
}

/** Gives the exit status. After a signal, this process dies of the same one as it ends. */
export function endLike(ending: Ending): number {
  if (typeof ending === 'number') return ending;
  process.once('exit', () => process.kill(process.pid, ending));
  return 128 + constants.signals[ending];
}
