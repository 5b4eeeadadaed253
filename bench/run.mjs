// `npm run bench`. docs/benchmarks.md gives the method.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { installPeers, pinnedVersions } from './harness/install.mjs';
import { hasOnlyLoopback, rerunOnLoopback } from './harness/network.mjs';
import { parseOptions, USAGE } from './harness/options.mjs';
import { progress, section } from './harness/report.mjs';

function machineOf({ node }) {
  return {
    node: execFileSync(node, ['--version'], { encoding: 'utf8' }).trim().slice(1),
    system: `${os.type()} ${os.arch()}`,
    processor: os.cpus()[0]?.model.trim(),
    cores: os.availableParallelism(),
    loadAverage: os.loadavg()[0],
    onlyLoopback: hasOnlyLoopback(),
  };
}

/** A part that fails must not lose the minutes that the others took. */
async function runPart(name, options) {
  const start = performance.now();
  const { measure } = await import(`./parts/${name}.mjs`);
  const result = await measure(options).catch((error) => ({ title: name, problems: [error.message] }));
  progress('');
  console.log(section(result));
  return { ...result, seconds: (performance.now() - start) / 1000 };
}

async function main(options) {
  if (options.parts.includes('throughput') || options.parts.includes('mock') || options.profile) {
    installPeers();
    if (!hasOnlyLoopback()) {
      const status = rerunOnLoopback();
      if (status !== undefined) return status;
      console.error('No network namespace can be made here: only their settings keep the peers from sending.');
    }
  }
  // Exiting, unlike dying of the signal, removes the apps and ends their processes.
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.on(signal, () => process.exit(128 + os.constants.signals[signal]));

  const machine = machineOf(options);
  const { node, system, processor, cores, loadAverage } = machine;
  console.log(`## Node ${node}\n`);
  console.log(`${system}, ${cores} cores of ${processor}. Load average at the start: ${loadAverage.toFixed(2)}.\n`);
  const parts = {};
  for (const name of options.parts) {
    parts[name] = await runPart(name, options);
    if (options.json)
      fs.writeFileSync(options.json, `${JSON.stringify({ machine, pinnedVersions, parts }, null, 2)}\n`);
  }
  console.error(
    `Took ${Object.entries(parts)
      .map(([name, { seconds }]) => `${seconds.toFixed(0)} s for ${name}`)
      .join(', ')}.`,
  );
  return Object.values(parts).some(({ problems }) => problems.length > 0) ? 1 : 0;
}

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) console.log(USAGE);
  else process.exitCode = await main(options);
} catch (error) {
  console.error(`bench: ${error.message}\nSee --help.`);
  process.exitCode = 2;
}
