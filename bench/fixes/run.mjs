// npm run bench:fixes [-- name… --batch N --no-edits --keep --seam CHECKOUT]. docs/fidelity.md has the method.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { judge } from './judge.mjs';
import { measure } from './measure.mjs';
import { Project } from './project.mjs';

const GOAL = 0.8;
const here = import.meta.dirname;
const flag = { type: 'boolean' };
const { values: options, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: { batch: { type: 'string' }, 'no-edits': flag, keep: flag, seam: { type: 'string' } },
});
const seam = path.resolve(options.seam ?? path.join(here, '../..'));

const all = [];
for (const file of fs.readdirSync(path.join(here, 'subjects')).sort()) {
  all.push({ name: path.parse(file).name, batch: 1, ...(await import(`./subjects/${file}`)).default });
}
const subjects = all
  .filter(({ batch }) => options.batch === undefined || batch === Number(options.batch))
  .filter(({ name }) => filters.length === 0 || filters.some((filter) => name.includes(filter)));
if (subjects.length === 0) {
  console.error(`No subject fits. Choose from ${all.map(({ name }) => name).join(', ')}.`);
  process.exit(2);
}

const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'seam-fixes-')));
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const cell = (text = '') => text.replace(/[\s|]+/g, ' ').slice(0, 200);
const verdict = (replay) => (replay ? (replay.failure ?? `none (${replay.status})`) : '');
const results = [];

row('subject', 'versions', 'unchanged', 'edits', 'fixed', 'new result', 'confirmed', 'why not');
console.log(`|${'---|'.repeat(8)}`);
for (const subject of subjects) {
  const names = [subject.name, `${subject.before} to ${subject.after}`];
  const project = new Project(subject, path.join(folder, subject.name), seam);
  try {
    const runs = await measure(project, { edits: !options['no-edits'] });
    fs.writeFileSync(`${project.root}.json`, JSON.stringify(runs, null, 2));
    const judged = judge(subject, runs);
    const { confirmed, falselyGone, result, why } = judged;
    const edits = [...new Set(Object.values(runs.edited).map(verdict))].join(', ');
    const reason = falselyGone.length > 0 ? `FALSELY GONE: ${falselyGone.join(', ')}` : why;
    row(...names, verdict(runs.unchanged), edits, verdict(runs.fixed), result, confirmed ? 'yes' : 'no', cell(reason));
    results.push({ ...subject, ...judged, different: runs.unchanged?.status === 'different' });
  } catch (error) {
    row(...names, '', '', '', '', 'no', `NOT MEASURED: ${cell(error.message.split('\n')[0])}`);
    console.error(error.message);
    results.push({ ...subject, broken: true, falselyGone: [] });
  }
}

const count = (test, among = results) => among.filter(test).length;
const isConfirmed = ({ confirmed }) => confirmed;
const share = (among) => `${count(isConfirmed, among)} / ${among.length}`;
const reached = count(isConfirmed) / results.length;
console.log(`\n${share(results)} fixes are confirmed: ${(100 * reached).toFixed(1)}%, on Node ${process.version}.`);
const batches = [...new Set(results.map(({ batch }) => batch))].sort();
const groups = {
  services: ({ requests }) => requests,
  libraries: ({ requests }) => !requests,
  ...Object.fromEntries(batches.map((each) => [`batch ${each}`, ({ batch }) => batch === each])),
};
for (const [name, test] of Object.entries(groups)) {
  if (count(test) > 0) console.log(`${share(results.filter(test)).padStart(9)} ${name}`);
}
const faults = {
  'falsely gone': count(({ falselyGone }) => falselyGone.length > 0),
  'different on unchanged code': count(({ different }) => different),
  'not measured': count(({ broken }) => broken),
};
for (const [name, number] of Object.entries(faults)) console.log(`${String(number).padStart(9)} ${name}`);

if (options.keep) console.log(`\nEach project, and all its runs as JSON, are in ${folder}.`);
else fs.rmSync(folder, { recursive: true, force: true });
process.exitCode = reached < GOAL || Object.values(faults).some(Boolean) ? 1 : 0;
