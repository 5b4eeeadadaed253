import type { Agent, AgentRule } from '../../api/index.js';
import { useLoad, useRepeat } from '../load.js';
import type { PageProps } from '../panes/props.js';
import { Card, Empty, Notice, Shown } from '../parts/frames.js';
import { ask } from '../server.js';
import { fullTime, visible } from '../words.js';

const REST_MS = 2000;
const TONES = { working: 'good', sleeping: '', unresponsive: 'bad' };
const COUNTS = ['seen', 'kept', 'dropped'] as const;

function stateOf({ state, sleepsFor, matched, droppedBy }: AgentRule): string {
  const drops = Object.entries(droppedBy).map(([reason, amount]) => `${amount} dropped by ${reason}`);
  return [
    sleepsFor ? `${state} (${sleepsFor})` : state,
    ...(matched ? [] : ['no function of it is loaded']),
    ...drops,
  ].join('; ');
}

function Rules({ rules }: Agent) {
  if (rules.length === 0) return <p class="none">It has no rules.</p>;
  return (
    <table class="table">
      <thead>
        <tr>
          <th>rule</th>
          {COUNTS.map((name) => (
            <th key={name} class="amount">
              {name}
            </th>
          ))}
          <th>state</th>
        </tr>
      </thead>
      <tbody>
        {rules.map((rule, i) => (
          <tr key={i}>
            <td>
              <code>{visible(rule.method)}</code>
            </td>
            {COUNTS.map((name) => (
              <td key={name} class="amount">
                {rule[name].toLocaleString('en')}
              </td>
            ))}
            <td>{visible(stateOf(rule))}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function AgentCard(agent: Agent) {
  const { app, environment, host, pid, node, version, state, startedAt, updatedAt, problem } = agent;
  const facts = `Node ${node} · seam-agent ${version} · since ${fullTime(startedAt)}`;
  const aside = (
    <>
      {visible(facts)} <span class={`badge ${TONES[state]}`}>{String(state)}</span>
    </>
  );
  return (
    <Card title={visible([app, environment, host, `pid ${pid}`].filter(Boolean).join(' · '))} aside={aside}>
      {state === 'unresponsive' && (
        <Notice tone="warn">{`It does not answer, so these counts are from ${fullTime(updatedAt)}.`}</Notice>
      )}
      {problem && <Notice tone="warn">{problem}</Notice>}
      <Rules {...agent} />
    </Card>
  );
}

export function AgentsPage({ isInFront }: PageProps) {
  const look = () => ask('agents', {});
  const agents = useLoad(look, []);
  useRepeat(agents, look, REST_MS, isInFront);
  const none = (
    <Empty title="No agent is running">
      <p>Start your app with one, and it appears here with what each rule has seen and kept.</p>
      <pre>node --import seam-agent app.js</pre>
    </Empty>
  );
  return (
    <div class="page stack">
      <h2>Agents</h2>
      <Shown of={agents}>
        {(all) => (all.length === 0 ? none : all.map((agent, i) => <AgentCard key={i} {...agent} />))}
      </Shown>
    </div>
  );
}
