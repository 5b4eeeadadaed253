// The resident memory that a window adds, sampled over many calls.
import { AGENT, checkRecordings, ruleFiles, WINDOW } from '../harness/agent.mjs';
import { callingApp, callsTo } from '../harness/calls.mjs';
import { megabytes, progress, TARGET_COLUMNS, targetCells, whole } from '../harness/report.mjs';

const TARGET = { must: 40, aim: 15, isCeiling: true, unit: ' MB' };

async function sample(app, flags, marks, seconds) {
  const { stdout, ms } = await app.run(['--expose-gc', ...flags, ...callsTo(marks, { seconds, fail: true })]);
  const result = JSON.parse(stdout);
  return { ...result, usPerCall: (ms * 1000) / result.reached.at(-1) };
}

export async function measure(options) {
  const { calls, timeLimit } = options;
  progress(`memory: ${whole(calls)} calls`);
  const app = await callingApp(options, ruleFiles.window);
  const tenths = Array.from({ length: 10 }, (_, index) => Math.ceil((calls * (index + 1)) / 10));
  const window = await sample(app, AGENT, tenths, timeLimit);
  const bare = await sample(app, [], window.reached);
  const { problems } = await checkRecordings(app, WINDOW);
  if (window.reached.at(-1) < calls) problems.push(`${whole(calls)} calls need a --time-limit above ${timeLimit} s`);
  app.remove();

  const extra = window.rssBytes.map((bytes, index) => bytes - bare.rssBytes[index]);
  const cells = (without, within) => [without, within, within - without].map(megabytes);
  const rows = extra.map((_, index) => [
    `after ${whole(window.reached[index])} calls`,
    ...cells(bare.rssBytes[index], window.rssBytes[index]),
  ]);
  const most = Math.max(...extra);
  const half = extra.length / 2 - 1;
  rows.push(
    ['the most', '', '', megabytes(most), ...targetCells(most / 1e6, TARGET, problems.length === 0)],
    ['growth in the second half', ...cells(...[bare, window].map(({ rssBytes }) => rssBytes.at(-1) - rssBytes[half]))],
    ['live heap and buffers at the end', ...cells(bare.liveBytes, window.liveBytes)],
  );
  return {
    title: 'Resident memory with a window',
    settings: `A call took ${bare.usPerCall.toFixed(1)} µs bare, and ${window.usPerCall.toFixed(1)} µs with the window.`,
    columns: ['', 'bare, MB', 'window, MB', 'extra, MB', ...TARGET_COLUMNS],
    rows,
    problems,
    samples: { bare, window },
  };
}
