import type { AgentStatus, RuleStatus } from '../../agent/control/status.js';
import { bold, dim, yellow } from '../terminal/colour.js';
import { type Column, tableLines } from '../terminal/table.js';
import { inertLine } from '../terminal/text.js';

function stateOf({ state, sleepsFor, matched, droppedBy }: RuleStatus): string {
  const drops = Object.entries(droppedBy).map(([reason, count]) => `${count} by ${reason}`);
  return [
    sleepsFor ? `${state} (${sleepsFor})` : state,
    ...(matched ? [] : ['no function of it is loaded']),
    ...(drops.length > 0 ? [`dropped ${drops.join(', ')}`] : []),
  ].join('; ');
}

const columns: Column<RuleStatus>[] = [
  { title: 'rule', text: ({ method }) => inertLine(method) },
  ...(['seen', 'kept', 'dropped'] as const).map((title) => ({
    title,
    text: (rule: RuleStatus) => inertLine(String(rule[title])),
    alignRight: true,
  })),
  { title: 'state', text: (rule) => inertLine(stateOf(rule)) },
];

/** Begins with an empty line. */
export function statusLines(agent: AgentStatus): string[] {
  const { host, pid, version, node, state, environment, ruleFile, problem, updatedAt, rules } = agent;
  const facts = [`seam-agent ${version}`, `Node ${node}`, ...(environment ? [`environment ${environment}`] : [])];
  const silence = `it does not answer, so these counts are from ${updatedAt}`;
  const notes = [...(state === 'unresponsive' ? [silence] : []), ...(problem ? [problem] : [])];
  const table = rules.length > 0 ? [...tableLines(columns, rules, Infinity)] : ['no rules'];
  return [
    '',
    `${bold(inertLine(`${host}  pid ${pid}  ${state}`))}  ${dim(inertLine(facts.join(', ')))}`,
    ...[inertLine(ruleFile), ...notes.map((note) => yellow(inertLine(note))), ...table].map((line) => `  ${line}`),
  ];
}
