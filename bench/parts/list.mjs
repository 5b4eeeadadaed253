// Listing many recordings, and replaying one of them.
import fs from 'node:fs';
import { AGENT, CLI, listRecordings, ruleFiles } from '../harness/agent.mjs';
import { callingApp, callsTo, dumpBytes, runWithPeak } from '../harness/calls.mjs';
import { megabytes, progress, TARGET_COLUMNS, targetCells, whole } from '../harness/report.mjs';
import { interleave, medianOf, problemsOf } from '../harness/rounds.mjs';

const TARGET = { must: 2000, isCeiling: true, unit: ' ms' };

async function timeCommands(app, count, rounds) {
  const commands = { list: ['list'], 'list --json': ['list', '--json'], replay: ['replay', `${Math.ceil(count / 2)}`] };
  const kept = (await listRecordings(app)).length;
  return interleave(Object.keys(commands), rounds, async (name) => {
    // `replay` exits with 0 only where it is the same.
    const { ms, peakBytes, processes } = await runWithPeak(app, [CLI, ...commands[name]]);
    return { ms, peakBytes, processes, problems: kept === count ? [] : [`found ${kept} recordings of ${count}`] };
  });
}

/** Copies cost a reader what originals do, and take a fraction of the time to make. */
function multiplyDumps(app, factor) {
  for (const dump of app.filesIn('.seam').filter((file) => file.endsWith('.seam'))) {
    for (let copy = 1; copy < factor; copy++) fs.copyFileSync(dump, dump.replace(/\.seam$/, `-copy${copy}.seam`));
  }
}

export async function measure(options) {
  const { rounds = 3 } = options;
  const tenth = Math.ceil(options.recordings / 10);
  const recordings = tenth * 10;
  const app = await callingApp(options, ruleFiles.disk);
  const samples = {};
  const rows = [];
  for (const count of new Set([1, tenth, recordings])) {
    progress(`list: ${whole(count)} recordings`);
    if (count === recordings) multiplyDumps(app, 10);
    else await app.run([...AGENT, ...callsTo([count === 1 ? 1 : count - 1])]);
    samples[count] = await timeCommands(app, count, rounds);
    for (const [name, own] of Object.entries(samples[count])) {
      const ms = medianOf(own, 'ms');
      const hasTarget = count === recordings && name !== 'replay';
      rows.push([
        name === 'replay' ? '`replay N`' : `\`${name}\``,
        whole(count),
        megabytes(dumpBytes(app)),
        whole(ms),
        megabytes(medianOf(own, 'peakBytes')),
        ...(hasTarget ? targetCells(ms, TARGET, problemsOf({ own }).length === 0) : []),
      ]);
    }
  }
  app.remove();
  return {
    title: 'Many recordings',
    settings: `Rounds: ${rounds}.`,
    columns: ['command', 'recordings', 'dumps, MB', 'ms', 'peak MB', ...TARGET_COLUMNS],
    rows: rows.toSorted((a, b) => a[0].localeCompare(b[0])),
    problems: Object.values(samples).flatMap(problemsOf),
    samples,
  };
}
