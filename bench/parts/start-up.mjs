// The time from spawning Node to an app that is ready.
import { AGENT, listRecordings } from '../harness/agent.mjs';
import { App, readyLine } from '../harness/app.mjs';
import { progress, ratio, TARGET_COLUMNS, targetCells, whole } from '../harness/report.mjs';
import { interleave, medianOf, ratioOf } from '../harness/rounds.mjs';
import { startUpApp } from '../harness/start-up-apps.mjs';

const TARGET = { must: 1.6, aim: 1.15, isCeiling: true };
const FLAGS = { bare: [], import: AGENT, require: ['--require', 'seam-agent'] };

async function timeStart(app, flags) {
  const start = performance.now();
  const started = app.start([...flags, 'server.js']);
  await readyLine(started);
  const ms = performance.now() - start;
  started.child.kill('SIGTERM');
  await started.ended;
  return { ms };
}

async function measureApp(name, options) {
  const { title, files, proof } = startUpApp(name, options.files);
  const app = new App(options, files);
  const cold = await timeStart(app, AGENT);
  // An agent that had given up would start fastest of all. These runs also complete the cache.
  for (const flags of [FLAGS.import, FLAGS.require]) await app.run([...flags, ...proof]);
  const kept = (await listRecordings(app)).length;
  const problems = kept === 2 ? [] : [`${name}: kept ${kept} recordings of 2 calls`];
  app.clear('.seam');

  const samples = await interleave(Object.keys(FLAGS), options.rounds, (mode) => timeStart(app, FLAGS[mode]));
  app.remove();
  const ratios = [samples.import, samples.require].map((own) => ratioOf(own, samples.bare, 'ms'));
  const times = [medianOf(samples.bare, 'ms'), medianOf(samples.import, 'ms')].map(whole);
  const targets = targetCells(Math.max(...ratios.map(({ median }) => median)), TARGET, problems.length === 0);
  return { row: [title, ...times, ...ratios.map(ratio), whole(cold.ms), ...targets], problems, samples };
}

export async function measure(options) {
  const { rounds = 9 } = options;
  const results = [];
  for (const name of options.apps) {
    progress(`start-up: ${name}`);
    results.push(await measureApp(name, { ...options, rounds }));
  }
  return {
    title: 'Start-up',
    settings: `Rounds: ${rounds}, with a warm cache. The empty cache is one run, with \`--import\`.`,
    columns: [
      'app',
      'bare, ms',
      '`--import`, ms',
      'to bare',
      '`--require` to bare',
      'empty cache, ms',
      ...TARGET_COLUMNS,
    ],
    rows: results.map(({ row }) => row),
    problems: results.flatMap(({ problems }) => problems),
    samples: Object.fromEntries(results.map(({ samples }, index) => [options.apps[index], samples])),
  };
}
