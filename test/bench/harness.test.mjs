// The benchmark's own parts, at sizes that measure nothing. None of this needs bench/node_modules.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';
import { benchFolder } from '../../bench/harness/app.mjs';
import { contenders } from '../../bench/harness/contenders.mjs';
import { parseOptions } from '../../bench/harness/options.mjs';
import { answerTo, orderOf } from '../../bench/harness/order.mjs';
import { targetCells } from '../../bench/harness/report.mjs';
import { interleave, ratioOf } from '../../bench/harness/rounds.mjs';
import { Server } from '../../bench/harness/server.mjs';
import { serviceUnder } from '../../bench/parts/throughput.mjs';

const bench = (flags) =>
  spawnSync(process.execPath, [path.join(benchFolder, 'run.mjs'), ...flags.split(' ')], { encoding: 'utf8' });

test('rounds turn their order, and a ratio compares within a round', async () => {
  const order = [];
  const times = { bare: [10, 20, 40], agent: [20, 30, 120] };
  const samples = await interleave(['bare', 'agent'], 3, (name, round) => {
    order.push(name);
    return { ms: times[name][round] };
  });
  assert.deepEqual(order, ['bare', 'agent', 'agent', 'bare', 'bare', 'agent']);
  assert.deepEqual(ratioOf(samples.agent, samples.bare, 'ms'), { median: 2, min: 1.5, max: 3 });
});

test('a verdict follows the direction of its target, and a failed check voids it', () => {
  const floor = { must: 0.8, aim: 0.95 };
  const ceiling = { must: 1.6, aim: 1.15, isCeiling: true };
  const verdicts = (target, values) => values.map((value) => targetCells(value, target)[2]);
  assert.deepEqual(verdicts(floor, [0.79, 0.8, 0.95]), ['**missed**', 'reached', 'aim reached']);
  assert.deepEqual(verdicts(ceiling, [1.61, 1.6, 1.1]), ['**missed**', 'reached', 'aim reached']);
  assert.deepEqual(targetCells(1, floor, false), ['≥ 0.80', '≥ 0.95', '**void**']);
});

test('the service answers rightly, and a contender that kept too few requests is found out', async (t) => {
  const app = await serviceUnder(parseOptions([]), contenders.disk);
  t.after(() => app.remove());
  const server = await Server.start(app, contenders.disk);
  assert.equal(await server.post(orderOf()), await answerTo(orderOf()));
  assert.ok((await server.settledUsage()).cpuUs > 0);
  await server.stop();
  assert.deepEqual(await contenders.disk.check(app, 2), { kept: 1, problems: ['kept 1 recordings, not 2'] });
});

test('a run prints the table of the chosen part', () => {
  const { status, stdout, stderr } = bench('--only start-up --apps files-esm --files 3 --rounds 1');
  assert.equal(status, 0, stdout + stderr);
  assert.deepEqual(stdout.match(/^### .*/gm), ['### Start-up']);
  assert.match(stdout, /^\| 3 own files, ESM \| \d.* \| ≤ 1\.60 \| ≤ 1\.15 \| /m);
});

test('an unknown part is refused', () => {
  const { status, stderr } = bench('--only speed');
  assert.equal(status, 2);
  assert.match(stderr, /--only takes throughput, cpu, start-up, memory, list, verify, scale, .*not "speed"/);
});
