// The service's pricing called directly, for counts that would take too long over HTTP.
import fs from 'node:fs';
import path from 'node:path';
import { AGENT } from './agent.mjs';
import { App, benchFolder, filesOf } from './app.mjs';
import { answerTo, failingOrder, orderOf } from './order.mjs';

/** The arguments that make calls up to each count in `marks`. */
export const callsTo = (marks, more) => ['calls.js', JSON.stringify({ marks, ...more })];

export async function callingApp(options, ruleFile, shape) {
  const order = orderOf(shape);
  const app = new App(options, {
    ...filesOf('service'),
    ...filesOf('calls'),
    'seam.config.json': { ...ruleFile, exclude: ['calls.js'] },
    'input.json': { order: JSON.stringify(order), answer: await answerTo(order), failingOrder },
  });
  // Fills the cache.
  await app.run([...AGENT, ...callsTo([])]);
  return app;
}

/** Runs Node, and adds `peakBytes`: the sum of the peaks of that process and of those that it starts. */
export async function runWithPeak(app, args, exits) {
  const file = app.path('peaks.txt');
  fs.writeFileSync(file, '');
  const NODE_OPTIONS = `--require ${JSON.stringify(path.join(benchFolder, 'probes/peak.cjs'))}`;
  const result = await app.run(args, { env: { NODE_OPTIONS, BENCH_PEAKS: file }, exits });
  const lines = fs.readFileSync(file, 'utf8').trim().split('\n');
  const peaks = [...new Map(lines.map((line) => line.split(' '))).values()].map(Number);
  return { ...result, processes: peaks.length, peakBytes: 1024 * peaks.reduce((sum, peak) => sum + peak) };
}

export const dumpBytes = (app) => app.filesIn('.seam').reduce((sum, file) => sum + fs.statSync(file).size, 0);
