// The commands' side of the agents' mailboxes.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { livenessOf } from '../agent/control/liveness.js';
import { findMailboxes, type Mailbox, type Request, removeMailbox } from '../agent/control/mailboxes.js';
import type { AgentStatus } from '../agent/control/status.js';

const POLL_MS = 15;
const STATUS_PATIENCE_MS = 3000;
/** An agent makes its mailbox 200 ms after it starts. */
const YOUNGEST_MS = 300;

/** Waits first, so that an app which was started just before this command is among them. */
export async function findAgents(): Promise<Mailbox[]> {
  await setTimeout(Math.max(0, YOUNGEST_MS - process.uptime() * 1000));
  const found = findMailboxes(process.geteuid?.() === 0);
  return found.sort((a, b) => a.status.host.localeCompare(b.status.host) || a.mark.pid - b.mark.pid);
}

/** Gives the answer, or says that the agent has `ended`, is `silent`, or is still `working` on the request. */
export async function ask<Answer extends object>(
  { folder }: Mailbox,
  request: Request,
  patienceMs: number,
): Promise<Answer | 'ended' | 'silent' | 'working'> {
  const token = randomUUID();
  const question = path.join(folder, `${token}.${request}`);
  const answer = path.join(folder, `${token}.answer`);
  try {
    fs.writeFileSync(question, '', { flag: 'wx' });
    for (const until = performance.now() + patienceMs; performance.now() < until; await setTimeout(POLL_MS)) {
      if (fs.existsSync(answer)) return JSON.parse(fs.readFileSync(answer, 'utf8')) as Answer;
      if (!fs.existsSync(folder)) return 'ended';
    }
    return fs.existsSync(question) ? 'silent' : 'working';
  } catch {
    return fs.existsSync(folder) ? 'silent' : 'ended';
  } finally {
    for (const file of [question, answer]) if (fs.existsSync(file)) fs.rmSync(file, { force: true });
  }
}

/** Gives none for an agent that has ended. */
export async function currentStatus(mailbox: Mailbox): Promise<AgentStatus[]> {
  const answer = await ask<AgentStatus>(mailbox, 'status', STATUS_PATIENCE_MS);
  if (typeof answer === 'object') return [answer];
  if (answer !== 'ended' && livenessOf(mailbox.mark) !== 'dead') return [{ ...mailbox.status, state: 'unresponsive' }];
  removeMailbox(mailbox.folder);
  return [];
}
