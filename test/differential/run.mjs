// npm run test:differential -- [--programs N] [--seed S] [--shrink N] [--keep FOLDER]
import { parseArgs } from 'node:util';
import { explore, report } from './explore.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values } = parseArgs({
  options: {
    programs: text('2000'),
    seed: text(String(Date.now() % 1e9)),
    shrink: text('3'),
    keep: { type: 'string' },
  },
});
const [programs, seed, shrunk] = ['programs', 'seed', 'shrink'].map((name) => {
  if (/^\d+$/.test(values[name])) return Number(values[name]);
  console.error(`--${name} takes a whole number.`);
  return process.exit(2);
});

console.log(`Seeds ${seed} to ${seed + programs - 1}.`);
const { failures, summary } = await explore({ seed, programs, keep: values.keep });
console.log(`${await report(failures, shrunk)}\n${summary}`);
process.exitCode = failures.length > 0 ? 1 : 0;
