// Requests per second, and the server's CPU time per request.
import { App, filesOf } from '../harness/app.mjs';
import { contenders } from '../harness/contenders.mjs';
import { applyLoad, CONNECTIONS } from '../harness/load.mjs';
import { failingOrder } from '../harness/order.mjs';
import { megabytes, progress, ratio, TARGET_COLUMNS, targetCells, whole } from '../harness/report.mjs';
import { interleave, medianOf, problemsOf, ratioOf } from '../harness/rounds.mjs';
import { Server } from '../harness/server.mjs';

export async function serviceUnder(options, contender) {
  const app = new App(options, { ...filesOf('service'), ...contender.files });
  // With an empty cache, the first round alone would carry the rewriter in its heap.
  if (contender.files?.['seam.config.json']) await (await Server.start(app, contender)).stop();
  return app;
}

/** One fresh server: its warm-up, the load that is measured, and the checks. */
export async function measureServer(app, contender, { warmUp, duration }, nodeFlags) {
  const server = await Server.start(app, contender, nodeFlags);
  const warm = warmUp > 0 ? await applyLoad(server.url, warmUp) : { answered: 0, wrong: 0 };
  const before = await server.settledUsage();
  const load = await applyLoad(server.url, duration);
  const after = await server.settledUsage();
  if (contender.isWindow) {
    await server.post(failingOrder);
    // A request's recording ends a moment after its response.
    await server.settledUsage();
  }
  await server.stop();

  const answered = warm.answered + load.answered;
  const { kept = 0, problems = [] } = (await contender.check?.(app, answered)) ?? {};
  if (warm.wrong + load.wrong > 0) problems.push(`${warm.wrong + load.wrong} requests failed or got a wrong answer`);
  if (contender.output) app.clear(contender.output);
  const cpuUs = (after.cpuUs - before.cpuUs) / load.answered;
  return { perSecond: load.answered / load.seconds, cpuUs, rssBytes: after.rssBytes, answered, kept, problems };
}

function keptCell(name, samples) {
  if (!contenders[name].check) return '';
  if (contenders[name].isWindow) return `last ${medianOf(samples, 'kept')}`;
  const sum = (key) => samples.reduce((total, sample) => total + sample[key], 0);
  // Requests under way as a load ends can be kept, though their answers are not counted.
  return `${Math.min(100, (100 * sum('kept')) / sum('answered')).toFixed(1)}%`;
}

function rowOf(name, samples) {
  const { title, target } = contenders[name];
  const own = samples[name];
  const speedOf = (other) => ratioOf(samples[other], samples.bare, 'perSecond');
  const speed = speedOf(name);
  const isValid = problemsOf({ own, bare: samples.bare }).length === 0;
  const targets = target ? targetCells(speed.median, target, isValid) : [];
  const peers = Object.keys(samples).filter((other) => contenders[other].isPeer);
  if (target?.aheadOfPeers && peers.length > 0) {
    targets[0] += ', and ahead of the peers';
    if (isValid && peers.some((other) => speedOf(other).median >= speed.median)) targets[2] = '**missed**';
  }
  return [
    title,
    whole(medianOf(own, 'perSecond')),
    ratio(speed),
    whole(medianOf(own, 'cpuUs')),
    ratio(ratioOf(own, samples.bare, 'cpuUs')),
    megabytes(medianOf(own, 'rssBytes')),
    keptCell(name, own),
    ...targets,
  ];
}

export async function measure(options) {
  const { rounds = 5, warmUp = 2, duration = 2 } = options;
  const apps = {};
  for (const name of options.contenders) apps[name] = await serviceUnder(options, contenders[name]);
  const samples = await interleave(options.contenders, rounds, (name, round) => {
    progress(`throughput, round ${round + 1} of ${rounds}: ${name}`);
    return measureServer(apps[name], contenders[name], { warmUp, duration });
  });
  for (const app of Object.values(apps)) app.remove();
  return {
    title: 'Throughput',
    settings: `Rounds: ${rounds}, each of ${warmUp} s of warm-up and ${duration} s of load on ${CONNECTIONS} connections.`,
    columns: ['', 'requests/s', 'to bare', 'CPU µs/request', 'to bare', 'resident MB', 'kept', ...TARGET_COLUMNS],
    rows: options.contenders.map((name) => rowOf(name, samples)),
    problems: problemsOf(samples),
    samples,
  };
}
