// Where agents and commands meet. Each agent has a folder, its mailbox, that holds:
//   agent.json               who it is, and its latest status
//   TOKEN.status, TOKEN.dump a command's request
//   TOKEN.answer             the agent's answer
import { tmpdir } from 'node:os';
import path from 'node:path';
import { lstatSync, mkdirSync, readdirSync, readFileSync, rmdirSync, unlinkSync } from '../disk.js';
import { RealDate } from '../timers.js';
import { livenessOf, type ProcessMark } from './liveness.js';
import type { AgentStatus } from './status.js';

export const CARD = 'agent.json';
export type Request = 'status' | 'dump';
export const REQUEST = /^([\w-]+)\.(status|dump)$/;
const OWN_FILE = /^(agent\.json|draft|[\w-]+\.(status|dump|answer))$/;
const MAILBOX = /^agent-\d+-[a-z\d]+$/;
/** An agent renews its card every minute. One that cannot be checked otherwise is taken for dead after this. */
const SILENCE_MS = 600_000;

export interface Card {
  mark: ProcessMark;
  status: AgentStatus;
}

export interface Mailbox extends Card {
  folder: string;
}

const userFolderName = (): string => `seam-agent-${process.geteuid?.() ?? 0}`;

/** `/tmp` comes first, because a service and a shell seldom have the same TMPDIR. */
function bases(): string[] {
  if (process.env.SEAM_STATUS_DIR) return [path.resolve(process.env.SEAM_STATUS_DIR)];
  return [...new Set(process.platform === 'win32' ? [tmpdir()] : ['/tmp', tmpdir()])];
}

/** Anyone can make a folder of this name in /tmp before we do. */
function isPrivate(folder: string): boolean {
  const stats = lstatSync(folder);
  return stats.isDirectory() && (!process.geteuid || (stats.uid === process.geteuid() && (stats.mode & 0o077) === 0));
}

/** Makes an empty mailbox for this process, or throws. */
export function makeMailbox(suffix: string): string {
  let failure: unknown;
  for (const base of bases()) {
    const parent = path.join(base, userFolderName());
    try {
      mkdirSync(parent, { recursive: true, mode: 0o700 });
      if (!isPrivate(parent)) throw new Error(`${parent} is open to other users`);
      const folder = path.join(parent, `agent-${process.pid}-${suffix}`);
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      return folder;
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure;
}

/** Removes only what belongs in a mailbox, and never throws. */
export function removeMailbox(folder: string): void {
  try {
    for (const name of readdirSync(folder)) if (OWN_FILE.test(name)) unlinkSync(path.join(folder, name));
    rmdirSync(folder);
  } catch {
    // Another process is removing it too.
  }
}

function foldersIn(parent: string, name: RegExp): string[] {
  try {
    const entries = readdirSync(parent, { withFileTypes: true });
    return entries
      .filter((entry) => entry.isDirectory() && name.test(entry.name))
      .map((entry) => path.join(parent, entry.name));
  } catch {
    return [];
  }
}

function readCard(folder: string): Card | undefined {
  try {
    const file = path.join(folder, CARD);
    const card = lstatSync(file).isFile() ? (JSON.parse(readFileSync(file, 'utf8')) as Card) : undefined;
    return card && Number.isInteger(card.mark.pid) && card.mark.pid > 0 && Array.isArray(card.status.rules)
      ? card
      : undefined;
  } catch {
    return undefined;
  }
}

/** The mailboxes of agents that may be running. Those of dead agents are removed. Root can ask for every user's. */
export function findMailboxes(ofAllUsers: boolean): Mailbox[] {
  const parents = ofAllUsers
    ? bases().flatMap((base) => foldersIn(base, /^seam-agent-\d+$/))
    : bases().map((base) => path.join(base, userFolderName()));
  return parents
    .filter((parent) => ofAllUsers || (lstatSync(parent, { throwIfNoEntry: false }) && isPrivate(parent)))
    .flatMap((parent) => foldersIn(parent, MAILBOX))
    .flatMap((folder) => {
      const card = readCard(folder);
      const liveness = card ? livenessOf(card.mark) : 'unknown';
      const changed = lstatSync(card ? path.join(folder, CARD) : folder, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      const isGone = liveness === 'dead' || (liveness === 'unknown' && RealDate.now() - changed > SILENCE_MS);
      if (isGone) removeMailbox(folder);
      return card && !isGone ? [{ ...card, folder }] : [];
    });
}
