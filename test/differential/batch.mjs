// Runs many programs in each process: bare, rewritten but idle, recorded, and replayed.
import fs from 'node:fs';
import { Project } from '../support/project.mjs';
import { compareReplay, compareRuns } from './compare.mjs';
import { UNRECORDABLE } from './limits.mjs';
import { fileOf, sourceOf } from './program.mjs';

const KIT = fs.readFileSync(new URL('kit.cjs', import.meta.url), 'utf8');

// The watchdog is a thread, since a program that never ends also starves timers.
const APP = `
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import kit from 'kit';
const watch = \`let timer; require('worker_threads').parentPort.on('message', () => {
  clearTimeout(timer); timer = setTimeout(() => process.kill(process.pid, 'SIGKILL'), 15000) })\`;
const watchdog = new Worker(watch, { eval: true, execArgv: [] });
watchdog.unref();
for (const file of process.argv.slice(2)) {
  watchdog.postMessage(0);
  const load = () => (file.endsWith('.cjs') ? createRequire(import.meta.url)('./' + file) : import('./' + file));
  fs.appendFileSync('logs', JSON.stringify(await kit.run(load)) + '\\n');
}
`;

/** Gives each file's log. One that ends the process gets its stderr instead, and the rest run in another. */
async function logsOf(project, files, start) {
  const logs = [];
  let stderr = '';
  while (logs.length < files.length) {
    project.write({ logs: '' });
    const run = await start(['app.mjs', ...files.slice(logs.length)]);
    logs.push(...project.read('logs').split('\n').slice(0, -1).map(JSON.parse));
    stderr += run.stderr;
    if (logs.length < files.length) logs.push([{ crashed: `${run.exit} ${run.stderr.slice(-600)}` }]);
  }
  const warnings = stderr.split('\n').filter((line) => /recorder failed|cannot be re|will not be|could not/.test(line));
  return { logs, warnings };
}

/** How deep the stack gets before it overflows is not the same in any two runs. */
const isUsable = (log) => !log[0].crashed && !JSON.stringify(log).includes('Maximum call stack');

/**
 * Gives for each program `{ fault }`, `{ skipped: true }` where it overflows the stack or meets a known limit, or `{ statuses }`.
 * `stages` limits the work where only one kind of fault is looked for.
 */
export async function runBatch(programs, stages = ['idle', 'recorded', 'replay'], keep = undefined) {
  const project = new Project({ 'app.mjs': APP, 'node_modules/kit/index.js': KIT });
  const cases = programs.map((program, i) => ({ program, file: `p${i}/${fileOf(program)}` }));
  for (const { program, file } of cases) project.write({ [file]: sourceOf(program) });
  const filesOf = (list) => list.map(({ file }) => file);
  const bare = await logsOf(project, filesOf(cases), (args) => project.node(args));
  for (const [i, each] of cases.entries())
    Object.assign(each, { bare: bare.logs[i], skipped: !isUsable(bare.logs[i]) });
  const usable = cases.filter(({ skipped }) => !skipped);
  const rules = usable.map(({ file, program }) => ({ method: `${file}::subject`, depth: program.depth }));

  for (const stage of ['idle', 'recorded']) {
    if (!stages.includes(stage) && !(stage === 'recorded' && stages.includes('replay'))) continue;
    project.write({ 'seam.config.json': { rules, redact: false, delayedStart: stage === 'idle' ? 1e9 : 0 } });
    const { logs, warnings } = await logsOf(project, filesOf(usable), (args) => project.record(args));
    for (const [i, each] of usable.entries()) {
      const warning = warnings.find((line) => new RegExp(`\\b${each.file}`).test(line));
      const { fault, reworded } = compareRuns(stage, each.bare, logs[i], sourceOf(each.program));
      each[stage] = logs[i];
      if (reworded || UNRECORDABLE.test(warning)) each.skipped = true;
      else if (warning) each.fault ??= { stage, kind: 'warning', detail: warning };
      each.fault ??= fault;
    }
  }
  if (stages.includes('replay') && usable.length > 0) {
    const { json } = await project.json(['replay', '--all']);
    for (const each of usable.filter(({ skipped }) => !skipped)) {
      const results = json.filter(({ method }) => method.startsWith(`${each.file}::`));
      each.statuses = results.map(({ status }) => status);
      each.fault ??= compareReplay(each.recorded, results, sourceOf(each.program));
    }
  }
  if (keep) fs.cpSync(project.root, keep, { recursive: true });
  fs.rmSync(project.root, { recursive: true });
  return cases.map(({ program, fault, skipped, statuses = [] }) => ({ program, fault, skipped, statuses }));
}
