// The agents and the published rules of a database, for the commands and the viewer.
import { readPublished } from '../agent/config/published.js';
import { integer, isRecord, type Mistake, text } from '../agent/config/shape.js';
import { nameFault } from '../agent/config/syntax.js';
import type { AgentStatus } from '../agent/control/status.js';
import { type Fleet, type Publication, SILENCE_SECONDS } from '../recording/store/fleet.js';
import { UsageError } from './usage-error.js';

function isStatus(status: unknown): status is AgentStatus {
  if (!isRecord(status) || typeof status.pid !== 'number' || !Array.isArray(status.rules)) return false;
  const { host, ruleFile, app = '', problem = '', rules } = status;
  const isRule = (rule: unknown): boolean =>
    isRecord(rule) && typeof rule.method === 'string' && isRecord(rule.droppedBy);
  return [host, ruleFile, app, problem].every((each) => typeof each === 'string') && rules.every(isRule);
}

export async function reportedAgents(fleet: Fleet): Promise<AgentStatus[]> {
  const agents = (await fleet.reports()).flatMap(({ status, silentSeconds }): AgentStatus[] => {
    if (!isStatus(status)) return [];
    return [silentSeconds > SILENCE_SECONDS ? { ...status, state: 'unresponsive' } : status];
  });
  return agents.sort(
    (a, b) => (a.app ?? '').localeCompare(b.app ?? '') || a.host.localeCompare(b.host) || a.pid - b.pid,
  );
}

/** Why this cannot be published. It takes any JSON in each field. */
export function mistakesIn({ app, environment, rules, maxHosts }: Publication): Mistake[] {
  const mistakes: Mistake[] = [];
  readPublished(rules, mistakes);
  text(nameFault).read(app, ['app'], mistakes);
  if (environment !== '') text(nameFault).read(environment, ['environment'], mistakes);
  if (maxHosts !== undefined) integer(0).read(maxHosts, ['maxHosts'], mistakes);
  return mistakes;
}

export async function publish(fleet: Fleet, publication: Publication): Promise<void> {
  const mistakes = mistakesIn(publication);
  if (mistakes.length > 0) throw new UsageError(mistakes.map(({ message }) => message).join('\n'));
  await fleet.publish(publication);
}
