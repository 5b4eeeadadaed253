import type { AgentStatus, RuleStatus, StoreStatus } from '../../agent/control/status.js';
import { bold, dim, yellow } from '../terminal/colour.js';
import { type Column, tableLines } from '../terminal/table.js';
import { count, inertLine } from '../terminal/text.js';

function stateOf({ state, sleepsFor, matched, published, droppedBy }: RuleStatus): string {
  const drops = Object.entries(droppedBy).map(([reason, count]) => `${count} by ${reason}`);
  return [
    sleepsFor ? `${state} (${sleepsFor})` : state,
    ...(published ? ['published'] : []),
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

function storeLines({ name, shipped, waitingDumps, problem, published }: StoreStatus): string[] {
  const waiting = waitingDumps > 0 ? `, ${count(waitingDumps, 'dump')} waiting` : '';
  return [
    inertLine(`${name}: ${count(shipped, 'recording')} shipped${waiting}`),
    ...(problem ? [yellow(inertLine(`recordings wait: ${problem}`))] : []),
    ...(published ? [inertLine(`the published rules are ${published}`)] : []),
  ];
}

/** Begins with an empty line. */
export function statusLines(agent: AgentStatus): string[] {
  const { host, pid, version, node, state, environment, ruleFile, problem, updatedAt, rules } = agent;
  const facts = [`seam-agent ${version}`, `Node ${node}`, ...(environment ? [`environment ${environment}`] : [])];
  if (agent.app) facts.push(`app ${agent.app}`);
  const store = agent.store ? storeLines(agent.store) : [];
  const silence = `it does not answer, so these counts are from ${updatedAt}`;
  const notes = [...(state === 'unresponsive' ? [silence] : []), ...(problem ? [problem] : [])];
  const table = rules.length > 0 ? [...tableLines(columns, rules, Infinity)] : ['no rules'];
  return [
    '',
    `${bold(inertLine(`${host}  pid ${pid}  ${state}`))}  ${dim(inertLine(facts.join(', ')))}`,
    ...[inertLine(ruleFile), ...store, ...notes.map((note) => yellow(inertLine(note))), ...table].map(
      (line) => `  ${line}`,
    ),
  ];
}
