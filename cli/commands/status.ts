import fs from 'node:fs';
import path from 'node:path';
import { findRuleFile, loadRuleFile, RuleFileError } from '../../agent/config/rule-file.js';
import type { AgentStatus } from '../../agent/control/status.js';
import { DumpError } from '../../recording/dump/error.js';
import { currentStatus, findAgents } from '../agents.js';
import { reportedAgents } from '../fleet.js';
import { openDatabase } from '../recordings.js';
import { warn, writeJson, writeLines } from '../terminal/output.js';
import { count, inertLine } from '../terminal/text.js';
import { statusLines } from '../views/status.js';

function rootOf(cwd: string): string | undefined {
  const file = findRuleFile(cwd);
  return file && fs.existsSync(path.dirname(file)) ? fs.realpathSync(path.dirname(file)) : undefined;
}

/** Those of the app that report to the rule file's store. This machine's can be shown without it. */
async function agentsElsewhere(cwd: string, here: AgentStatus[]): Promise<AgentStatus[]> {
  try {
    if (findRuleFile(cwd) === undefined || !loadRuleFile(cwd).settings.store) return [];
    const reported = await reportedAgents((await openDatabase('status', undefined)).store.fleet);
    return reported.filter(({ host, pid }) => !here.some((agent) => agent.host === host && agent.pid === pid));
  } catch (error) {
    if (error instanceof DumpError) warn(`agents on other hosts are left out: ${error.message}`);
    else if (!(error instanceof RuleFileError)) throw error;
    return [];
  }
}

async function showFleet(given: string, json: boolean): Promise<number> {
  const { store } = await openDatabase('status', given);
  const agents = await reportedAgents(store.fleet);
  if (json) writeJson(agents);
  else if (agents.length > 0) writeLines(agents.flatMap(statusLines).slice(1));
  else writeLines([inertLine(`No agent reports to ${store.name}.`)]);
  return 0;
}

/** Shows a store's agents, else those that go by the rule file of the working directory, or where there is none, all. */
export async function run(options: { cwd: string; path?: string; all: boolean; json: boolean }): Promise<number> {
  const { cwd, all, json } = options;
  if (options.path !== undefined) return showFleet(options.path, json);
  const root = all ? undefined : rootOf(cwd);
  const found = await findAgents();
  const chosen = found.filter(({ status }) => root === undefined || status.root === root);
  const here = (await Promise.all(chosen.map(currentStatus))).flat();
  const agents = [...here, ...(await agentsElsewhere(cwd, here))];
  if (json) writeJson(agents);
  else if (agents.length > 0) writeLines(agents.flatMap(statusLines).slice(1));
  else {
    const others = found.length - chosen.length;
    const hint = others > 0 ? ` --all shows ${count(others, 'agent')} of other folders.` : '';
    writeLines([inertLine(`No agent is running${root === undefined ? '' : ` in ${root}`}.${hint}`)]);
  }
  return 0;
}
