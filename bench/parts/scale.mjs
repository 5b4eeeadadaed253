// Time and memory at ten times the usual payload, events and recordings.
import { AGENT, CLI, ruleFiles } from '../harness/agent.mjs';
import { callingApp, callsTo, dumpBytes, runWithPeak } from '../harness/calls.mjs';
import { megabytes, progress, whole } from '../harness/report.mjs';
import { interleave, medianOf, problemsOf } from '../harness/rounds.mjs';

const FIGURES = {
  recordMs: { title: 'record, ms', format: whole },
  recordBytes: { title: 'peak MB', format: megabytes },
  dumpBytes: { title: 'dumps, MB', format: megabytes },
  replayMs: { title: '`replay --all`, ms', format: whole },
  replayBytes: { title: 'peak MB', format: megabytes },
};
/** Memory does not start from nothing, nor grow with the work, so its growth says little as a factor. */
const GROWING = ['recordMs', 'dumpBytes', 'replayMs'];

async function measureCase(options, { calls, ...shape }) {
  const app = await callingApp(options, ruleFiles.disk, shape);
  const record = await runWithPeak(app, [...AGENT, ...callsTo([calls])]);
  const replay = await runWithPeak(app, [CLI, 'replay', '--all', '--json'], [0, 1]);
  const same = JSON.parse(replay.stdout).filter(({ status }) => status === 'same').length;
  const sample = {
    recordMs: record.ms,
    recordBytes: record.peakBytes,
    dumpBytes: dumpBytes(app),
    replayMs: replay.ms,
    replayBytes: replay.peakBytes,
    problems: same === calls ? [] : [`${same} of ${calls} calls replayed the same`],
  };
  app.remove();
  return sample;
}

export async function measure(options) {
  const { rounds = 1 } = options;
  const calls = Math.max(2, Math.round(options.recordings / 400));
  const cases = {
    'one call': { calls: 1 },
    usual: { calls },
    '10 × payload': { calls, payload: 10 },
    '10 × events': { calls, lookups: 10 },
    '10 × recordings': { calls: calls * 10 },
  };
  const samples = await interleave(Object.keys(cases), rounds, (name) => {
    progress(`scale: ${name}`);
    return measureCase(options, cases[name]);
  });

  function cell(name, key) {
    const text = FIGURES[key].format(medianOf(samples[name], key));
    const net = (other) => medianOf(samples[other], key) - medianOf(samples['one call'], key);
    const hasFactor = name.startsWith('10') && GROWING.includes(key) && net('usual') > 0;
    return hasFactor ? `${text} (${(net(name) / net('usual')).toFixed(1)} ×)` : text;
  }
  return {
    title: 'Ten times the work',
    settings: `Rounds: ${rounds}. A factor is to the usual, with the cost of one call taken from both: up to 10 is in line.`,
    columns: ['', 'calls', ...Object.values(FIGURES).map(({ title }) => title)],
    rows: Object.keys(cases).map((name) => [
      name,
      whole(cases[name].calls),
      ...Object.keys(FIGURES).map((key) => cell(name, key)),
    ]),
    problems: problemsOf(samples),
    samples,
  };
}
