// The time of CPU-bound own code that a rule can reach, while no call is being recorded.
import { AGENT, checkRecordings } from '../harness/agent.mjs';
import { App, filesOf } from '../harness/app.mjs';
import { progress, ratio, TARGET_COLUMNS, targetCells } from '../harness/report.mjs';
import { interleave, medianOf, problemsOf, ratioOf } from '../harness/rounds.mjs';

const TARGET = { must: 1.15, aim: 1.02, isCeiling: true };
// The rule still waits for a call after its first, so the agent cannot switch itself off.
const RULE_FILE = { rules: [{ method: 'src/entry.js::sample', history: 2 }], exclude: ['main.js'] };
const MODES = {
  bare: { flags: [], firstCall: 'direct' },
  never: { flags: AGENT, firstCall: 'direct', recordings: 0 },
  after: { flags: AGENT, firstCall: 'sample', recordings: 1 },
};

async function measureWorkload(app, workload, { rounds, warmUp, duration }) {
  let expected;
  return interleave(Object.keys(MODES), rounds, async (mode, round) => {
    progress(`cpu, ${workload}, round ${round + 1} of ${rounds}: ${mode}`);
    const { flags, firstCall, recordings } = MODES[mode];
    const { stdout } = await app.run([...flags, 'main.js', workload, firstCall, `${warmUp}`, `${duration}`]);
    const { ms, results } = JSON.parse(stdout);
    // Every round records the same call, so one replay stands for all.
    const problems = round === 0 && mode !== 'bare' ? (await checkRecordings(app, recordings)).problems : [];
    expected ??= results;
    if (results !== expected) problems.push(`computed ${results}, not ${expected}`);
    app.clear('.seam');
    return { ms, problems };
  });
}

function rowOf(workload, samples) {
  const ratios = [samples.never, samples.after].map((own) => ratioOf(own, samples.bare, 'ms'));
  const worse = Math.max(...ratios.map(({ median }) => median));
  const targets = targetCells(worse, TARGET, problemsOf(samples).length === 0);
  return [workload, medianOf(samples.bare, 'ms').toFixed(2), ...ratios.map(ratio), ...targets];
}

export async function measure(options) {
  const { rounds = 5, warmUp = 0.3, duration = 0.4, workloads } = options;
  const app = new App(options, { ...filesOf('workloads'), 'seam.config.json': RULE_FILE });
  // Fills the cache.
  await app.run([...AGENT, 'src/entry.js']);
  const samples = {};
  for (const name of workloads) samples[name] = await measureWorkload(app, name, { rounds, warmUp, duration });
  app.remove();
  return {
    title: 'CPU-bound own code that is not being recorded',
    settings: `Time to bare. Rounds: ${rounds}, each of ${warmUp} s of warm-up and ${duration} s measured.`,
    columns: ['workload', 'bare, ms', 'never recorded', 'after one recording', ...TARGET_COLUMNS],
    rows: workloads.map((name) => rowOf(name, samples[name])),
    problems: workloads.flatMap((name) => problemsOf(samples[name]).map((problem) => `${name}, ${problem}`)),
    samples,
  };
}
