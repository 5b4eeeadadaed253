// A CPU profile of the server under load, and the functions that took most of it.
import fs from 'node:fs';
import path from 'node:path';
import { benchFolder } from '../harness/app.mjs';
import { contenders } from '../harness/contenders.mjs';
import { problemsOf } from '../harness/rounds.mjs';
import { measureServer, serviceUnder } from './throughput.mjs';

const SHOWN = 40;

function selfTimes({ nodes, samples, timeDeltas }) {
  const frames = new Map(nodes.map((node) => [node.id, node.callFrame]));
  const times = new Map();
  samples.forEach((id, index) => {
    const { functionName, url, lineNumber } = frames.get(id);
    if (functionName === '(idle)') return;
    const file = url.replace(/^.*\/(node_modules|dist|seam-bench-\w+)\//, '');
    const name = `${functionName || '(anonymous)'}${file && ` ${file}:${lineNumber + 1}`}`;
    // A delta is the time before its sample.
    times.set(name, (times.get(name) ?? 0) + (timeDeltas[index + 1] ?? 0));
  });
  return [...times].sort((a, b) => b[1] - a[1]);
}

export async function measure(options) {
  const { profile: name, duration = 10 } = options;
  const app = await serviceUnder(options, contenders[name]);
  const flags = ['--cpu-prof', '--cpu-prof-interval=250', '--cpu-prof-dir=profiles'];
  const sample = await measureServer(app, contenders[name], { warmUp: 0, duration }, flags);
  // Each thread writes CPU.DATE.TIME.PID.THREAD.SERIAL.cpuprofile.
  const mainThread = app.filesIn('profiles').find((file) => /\.0\.\d+\.cpuprofile$/.test(file));
  const file = path.join(benchFolder, `${name}.cpuprofile`);
  fs.copyFileSync(mainThread, file);
  app.remove();

  const times = selfTimes(JSON.parse(fs.readFileSync(file, 'utf8')));
  const total = times.reduce((sum, [, us]) => sum + us, 0);
  const rowOf = ([place, us]) => [
    `\`${place}\``,
    `${((100 * us) / total).toFixed(1)}%`,
    (us / sample.answered).toFixed(1),
  ];
  return {
    title: `Profile: ${contenders[name].title}`,
    settings: `The main thread over ${sample.answered} requests, start-up included. The whole profile is in ${file}.`,
    columns: ['function', 'self time', 'µs/request'],
    rows: times.slice(0, SHOWN).map(rowOf),
    problems: problemsOf({ [name]: [sample] }),
    samples: { [name]: [sample] },
  };
}
