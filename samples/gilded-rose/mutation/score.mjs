// How many faults in the Gilded Rose the generated tests notice: node score.mjs [legacy|refactored|both] [seed]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { runDemo } from '../../support/sample.mjs';
import { SOURCE, Workshop } from '../workshop.mjs';
import { mutantsOf } from './mutants.mjs';

const VERSIONS = { legacy: SOURCE, refactored: 'refactoring/second-attempt.js' };
const LEAST_SHARE = 0.9;
const [wanted = 'both', seed = '1'] = process.argv.slice(2);

function passes({ folder, tests }) {
  const script = tests.map((file) => `require('./${file}');`).join('');
  const { status, error } = spawnSync(process.execPath, ['-e', script], {
    cwd: folder,
    env: {},
    stdio: 'ignore',
    timeout: 60_000,
  });
  // A mutant that never ends has been noticed. A process that did not start says nothing.
  if (error && error.code !== 'ETIMEDOUT') throw error;
  return status === 0;
}

function score(version) {
  const workshop = new Workshop(version);
  const quiet = { stdio: 'ignore' };
  workshop.seamAgent(['record', '--', process.execPath, 'inn.js', seed], quiet);
  workshop.copy(VERSIONS[version], SOURCE);
  workshop.seamAgent(['gen-tests'], quiet);
  if (!passes(workshop)) throw new Error(`The tests fail on the ${version} code as it is.`);

  const file = path.join(workshop.folder, SOURCE);
  const mutants = mutantsOf(fs.readFileSync(file, 'utf8'));
  const survivors = mutants.filter(({ source }) => {
    // One that does not parse would be noticed for no merit of the tests.
    new Function(source);
    fs.writeFileSync(file, source);
    return passes(workshop);
  });
  workshop.copy(VERSIONS[version], SOURCE);

  const killed = mutants.length - survivors.length;
  console.log(
    `${version}: ${killed} of ${mutants.length} mutants killed (${((100 * killed) / mutants.length).toFixed(1)}%)`,
  );
  for (const { line, column, operator, from, to } of survivors)
    console.log(`  ${line}:${column} ${operator}: ${from}  ->  ${to}`);
  return killed / mutants.length;
}

await runDemo(() => {
  const versions = Object.keys(VERSIONS).filter((each) => wanted === 'both' || wanted === each);
  if (versions.length === 0) throw new Error(`Name legacy, refactored or both, not ${wanted}.`);
  if (Math.min(...versions.map(score)) < LEAST_SHARE) throw new Error(`That is less than ${100 * LEAST_SHARE}%.`);
});
