// How many recordings `verify` gets through in a second.
import { AGENT, CLI, ruleFiles } from '../harness/agent.mjs';
import { App, filesOf } from '../harness/app.mjs';
import { callingApp, callsTo, runWithPeak } from '../harness/calls.mjs';
import { megabytes, progress, TARGET_COLUMNS, targetCells, whole } from '../harness/report.mjs';
import { interleave, medianOf, problemsOf } from '../harness/rounds.mjs';

const TARGET = { must: 2000, unit: '/s' };

export async function measure(options) {
  const { rounds = 3 } = options;
  const counts = { small: Math.ceil(options.recordings / 5), service: Math.ceil(options.recordings / 40) };
  const rules = [{ method: 'price.js::price', history: counts.small }];
  const apps = {
    small: new App(options, { ...filesOf('small'), 'seam.config.json': { rules } }),
    service: await callingApp(options, ruleFiles.disk),
  };
  await apps.small.run([...AGENT, 'price.js', `${counts.small}`]);
  await apps.service.run([...AGENT, ...callsTo([counts.service])]);
  const samples = await interleave(Object.keys(apps), rounds, async (name, round) => {
    progress(`verify, round ${round + 1} of ${rounds}: ${name}`);
    const { stdout, ms, peakBytes } = await runWithPeak(apps[name], [CLI, 'verify'], [0, 1]);
    const problems = stdout.includes(`${counts[name]} passed, 0 failed`) ? [] : ['not every recording passed'];
    return { perSecond: (1000 * counts[name]) / ms, peakBytes, problems };
  });
  for (const app of Object.values(apps)) app.remove();
  const row = (name, title, target) => {
    const perSecond = medianOf(samples[name], 'perSecond');
    const cells = target ? targetCells(perSecond, target, problemsOf(samples).length === 0) : [];
    return [title, whole(counts[name]), whole(perSecond), megabytes(medianOf(samples[name], 'peakBytes')), ...cells];
  };
  return {
    title: 'Verifying',
    settings: `Rounds: ${rounds}, each timed from spawn to exit.`,
    columns: ['recordings', 'count', 'a second', 'peak MB', ...TARGET_COLUMNS],
    rows: [row('small', 'small', TARGET), row('service', "of the service's 2 KB order")],
    problems: problemsOf(samples),
    samples,
  };
}
