import path from 'node:path';
import { readFileSync } from '../disk.js';
import type { Written } from '../dump-output.js';
import { hostName } from '../host.js';
import type { ActiveRule } from '../rules/active-rule.js';
import { DROP_REASONS, type DropReason } from '../rules/tally.js';
import type { ThreadAgent } from '../thread-agent.js';
import { now, RealDate } from '../timers.js';

export interface RuleStatus {
  method: string;
  state: 'working' | 'sleeping';
  /** The key that keeps it asleep. */
  sleepsFor?: string;
  /** Whether the app has loaded a function that it names. */
  matched: boolean;
  /** It comes from the store, and not from the rule file. */
  published?: boolean;
  seen: number;
  kept: number;
  dropped: number;
  droppedBy: Partial<Record<DropReason, number>>;
}

export interface StoreStatus {
  name: string;
  /** How many recordings this process has stored. */
  shipped: number;
  waitingDumps: number;
  /** Why they wait. */
  problem?: string;
  /** What becomes of the published rules, where there are any. */
  published?: string;
}

export interface AgentStatus {
  host: string;
  pid: number;
  version: string;
  node: string;
  /** The command gives `unresponsive` to an agent that does not answer. */
  state: 'working' | 'sleeping' | 'unresponsive';
  app?: string;
  environment?: string;
  startedAt: string;
  /** When these counts were taken. */
  updatedAt: string;
  root: string;
  ruleFile: string;
  dumpFolder: string;
  /** Why the rule file is not, or not wholly, in effect. */
  problem?: string;
  store?: StoreStatus;
  rules: RuleStatus[];
}

export interface DumpAnswer extends Written {
  /** Why some of the calls were not written. */
  problem?: string;
}

const { version } = JSON.parse(readFileSync(path.join(__dirname, '../../../package.json'), 'utf8'));
const startedAt = new RealDate(RealDate.now() - now()).toISOString();

function ruleStatus({ settings, tally, sleepsFor, hasMatched }: ActiveRule): RuleStatus {
  const drops = DROP_REASONS.map((reason) => [reason, tally.get(reason)] as const).filter(([, count]) => count > 0);
  return {
    method: settings.method,
    state: sleepsFor ? 'sleeping' : 'working',
    sleepsFor,
    matched: hasMatched,
    seen: tally.get('seen'),
    kept: tally.get('kept'),
    dropped: drops.reduce((sum, [, count]) => sum + count, 0),
    droppedBy: Object.fromEntries(drops),
  };
}

export function statusOf({ state, targets }: ThreadAgent, problem: string | undefined): AgentStatus {
  const { path: ruleFile, root, dumpFolder, environment } = state.ruleFile;
  const rules = targets.rules.map(ruleStatus);
  return {
    host: hostName(),
    pid: process.pid,
    version,
    node: process.versions.node,
    state: rules.some((rule) => rule.state === 'working') ? 'working' : 'sleeping',
    app: state.ruleFile.settings.app || undefined,
    environment,
    startedAt,
    updatedAt: new RealDate().toISOString(),
    root,
    ruleFile,
    dumpFolder,
    problem,
    rules,
  };
}
