// Times one workload: node main.js NAME sample|direct WARM_UP_SECONDS SECONDS
const { setTimeout } = require('node:timers/promises');
const { sample, workloads } = require('./src/entry.js');

const SIZE = 100;
const [name, firstCall, warmUp, duration] = process.argv.slice(2);
const { run } = workloads[name];

async function repeat(seconds) {
  const times = [];
  const end = performance.now() + seconds * 1000;
  let result;
  do {
    const start = performance.now();
    result = await run(SIZE);
    times.push(performance.now() - start);
  } while (performance.now() < end);
  // The mean, because a median would leave out the runs that pay for garbage collection.
  return { ms: times.reduce((sum, time) => sum + time) / times.length, result };
}

async function main() {
  const first = await (firstCall === 'sample' ? sample(name) : run(1));
  // The recording is written by then.
  await setTimeout(50);
  await repeat(Number(warmUp));
  const { ms, result } = await repeat(Number(duration));
  console.log(JSON.stringify({ ms, results: `${first} ${result}` }));
}

main();
