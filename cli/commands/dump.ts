import { hostname } from 'node:os';
import type { Mailbox } from '../../agent/control/mailboxes.js';
import type { DumpAnswer } from '../../agent/control/status.js';
import { ask, findAgents } from '../agents.js';
import { displayPath } from '../recordings.js';
import { warn, writeJson, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';

const PATIENCE_MS = 10_000;

const FAILURES = {
  ended: 'ended before it answered',
  silent: 'does not answer: its event loop is blocked, or it is stopped',
  working: 'is still writing: `seam-agent list` will show the recordings',
};

/** `4242`, or `web-1:4242` where several hosts share SEAM_STATUS_DIR. */
async function agentsOf(which: string): Promise<Mailbox[]> {
  const parts = /^(?:(.+):)?(\d+)$/.exec(which);
  if (!parts) throw new UsageError(`dump takes the pid of a process, not "${which}": \`seam-agent status\` gives them`);
  const withPid = (await findAgents()).filter(({ mark }) => mark.pid === Number(parts[2]));
  const hosts = [...new Set(withPid.map(({ status }) => status.host))];
  const host = parts[1] ?? (hosts.length === 1 ? hosts[0] : hostname());
  const found = withPid.filter(({ status }) => status.host === host);
  if (found.length > 0) return found;
  if (hosts.length > 1) throw new UsageError(`name one of ${hosts.map((each) => `${each}:${parts[2]}`).join(', ')}`);
  throw new UsageError(`no agent is running in process ${which}: \`seam-agent status\` lists those that are`);
}

/** Exits 1 where the agent could not write some of the calls. */
export async function run({ which, json }: { which: string; json: boolean }): Promise<number> {
  // A process has several where the agent is loaded in its workers only.
  const agents = await agentsOf(which);
  const replies = await Promise.all(agents.map((agent) => ask<DumpAnswer>(agent, 'dump', PATIENCE_MS)));
  const answers = replies.filter((reply) => typeof reply === 'object');
  if (answers.length === 0) throw new UsageError(`process ${which} ${FAILURES[replies[0] as keyof typeof FAILURES]}`);

  const { pid } = agents[0].mark;
  const recordings = answers.reduce((sum, answer) => sum + answer.recordings, 0);
  const dumps = answers.flatMap((answer) => answer.dumps);
  const problem = answers.find((answer) => answer.problem)?.problem;
  if (json) writeJson({ pid, recordings, dumps, problem });
  else if (recordings > 0) {
    writeLines([
      `Process ${pid} wrote ${count(recordings, 'recording')}:`,
      ...dumps.map((dump) => `  ${inertLine(displayPath(dump))}`),
    ]);
  } else if (!problem) writeLines([`Process ${pid} has no call in a window, so it wrote nothing.`]);
  if (problem) warn(`of the calls in the windows, ${problem}`);
  return problem ? 1 : 0;
}
