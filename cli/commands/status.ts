import fs from 'node:fs';
import path from 'node:path';
import { findRuleFile } from '../../agent/config/rule-file.js';
import { livenessOf } from '../../agent/control/liveness.js';
import { type Mailbox, removeMailbox } from '../../agent/control/mailboxes.js';
import type { AgentStatus } from '../../agent/control/status.js';
import { ask, findAgents } from '../agents.js';
import { writeJson, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';
import { statusLines } from '../views/status.js';

const PATIENCE_MS = 3000;

async function currentStatus(mailbox: Mailbox): Promise<AgentStatus[]> {
  const answer = await ask<AgentStatus>(mailbox, 'status', PATIENCE_MS);
  if (typeof answer === 'object') return [answer];
  if (answer !== 'ended' && livenessOf(mailbox.mark) !== 'dead') return [{ ...mailbox.status, state: 'unresponsive' }];
  removeMailbox(mailbox.folder);
  return [];
}

function rootOf(cwd: string): string | undefined {
  const file = findRuleFile(cwd);
  return file && fs.existsSync(path.dirname(file)) ? fs.realpathSync(path.dirname(file)) : undefined;
}

/** Shows the agents that go by the rule file of the working directory, or where there is none, all. */
export async function run({ cwd, all, json }: { cwd: string; all: boolean; json: boolean }): Promise<number> {
  const root = all ? undefined : rootOf(cwd);
  const found = await findAgents();
  const chosen = found.filter(({ status }) => root === undefined || status.root === root);
  const agents = (await Promise.all(chosen.map(currentStatus))).flat();
  if (json) writeJson(agents);
  else if (agents.length > 0) writeLines(agents.flatMap(statusLines).slice(1));
  else {
    const others = found.length - chosen.length;
    const hint = others > 0 ? ` --all shows ${count(others, 'agent')} of other folders.` : '';
    writeLines([inertLine(`No agent is running${root === undefined ? '' : ` in ${root}`}.${hint}`)]);
  }
  return 0;
}
