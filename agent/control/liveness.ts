import { hostname } from 'node:os';
import { readFileSync, readlinkSync } from '../disk.js';

/** Names one run of a process, which its pid alone does not. */
export interface ProcessMark {
  pid: number;
  /** Where that pid has its meaning: the host, and on Linux its namespace of pids. */
  machine: string;
  /** On Linux, the clock tick at which it started. */
  start?: string;
}

const kill = process.kill.bind(process);

function thisMachine(): string {
  try {
    return `${hostname()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}

function linuxFacts(pid: number): { isZombie: boolean; start: string } | undefined {
  try {
    const line = readFileSync(`/proc/${pid}/stat`, 'utf8');
    // The name before these is in parentheses, and may itself hold any character.
    const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
    return { isZombie: fields[0] === 'Z', start: fields[19] };
  } catch {
    return undefined;
  }
}

export function ownMark(): ProcessMark {
  return { pid: process.pid, machine: thisMachine(), start: linuxFacts(process.pid)?.start };
}

/** `unknown` is a process on another machine, or a pid that may since have gone to another process. */
export function livenessOf({ pid, machine, start }: ProcessMark): 'alive' | 'dead' | 'unknown' {
  if (machine !== thisMachine()) return 'unknown';
  const facts = start === undefined ? undefined : linuxFacts(pid);
  if (facts) return facts.start === start && !facts.isZombie ? 'alive' : 'dead';
  try {
    // Signal 0 is never delivered: it only asks whether the process exists.
    kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return 'dead';
  }
  return 'unknown';
}
