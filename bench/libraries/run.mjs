// npm run bench:libraries [-- library…]. docs/fidelity.md has the method.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { measure, WAYS } from './measure.mjs';

const GOAL = 0.99;
const here = import.meta.dirname;
const { dependencies } = JSON.parse(fs.readFileSync(path.join(here, 'package.json'), 'utf8'));
const libraries = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(dependencies);
const unknown = libraries.filter((library) => !Object.hasOwn(dependencies, library));
if (unknown.length > 0) {
  console.error(`Unknown library ${unknown.join(', ')}. Choose from ${Object.keys(dependencies).join(', ')}.`);
  process.exit(2);
}
if (libraries.some((library) => !fs.existsSync(path.join(here, 'node_modules', library)))) {
  execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: here, stdio: ['ignore', 2, 2] });
}

const count = (results, wanted) => results.filter(({ status }) => status === wanted).length;
const share = (results) => `${count(results, 'same')} / ${results.length}`;
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const all = [];
const notes = [];
let changed = false;

row('library', ...Object.keys(WAYS).map((way) => `same, rule on the ${way}`), 'incomplete', 'different', 'results');
console.log(`|${'---|'.repeat(Object.keys(WAYS).length + 4)}`);
for (const library of libraries) {
  const runs = Object.keys(WAYS).map((way) => ({ way, ...measure(library, way) }));
  const results = runs.flatMap(({ way, results }) => results.map((result) => ({ ...result, library, way })));
  const differs = runs.some((run) => run.changed);
  const others = ['incomplete', 'different'].map((status) => count(results, status));
  const shares = runs.map((run) => share(run.results));
  row(`${library} ${dependencies[library]}`, ...shares, ...others, differs ? 'CHANGED' : 'unchanged');
  all.push(...results);
  notes.push(...new Set(runs.flatMap(({ warnings }) => warnings)));
  changed ||= differs;
}

const same = count(all, 'same') / all.length;
console.log(`\n${share(all)} recordings replay the same: ${(100 * same).toFixed(1)}%, on Node ${process.version}.`);
const causes = new Map();
for (const result of all.filter(({ status }) => status !== 'same')) {
  const cause = `${result.status}, ${result.library}: ${result.differences[0].message}`;
  causes.set(cause, [...(causes.get(cause) ?? []), result]);
}
for (const [cause, [{ library, way, index }, ...more]] of causes) {
  console.log(`${String(more.length + 1).padStart(5)} ${cause} (.seam/${library}-${way} ${index})`);
}
for (const note of notes) console.log(note);
process.exitCode = changed || same < GOAL || count(all, 'different') > 0 ? 1 : 0;
