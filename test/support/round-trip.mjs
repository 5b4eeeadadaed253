// Many tiny programs go through one app: run bare, run recorded, replayed, and replayed after edits.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { before, describe, it } from 'node:test';
import { Project } from './project.mjs';

/** A package, so that it counts as outside. `report` prints how a call ended, which its replay must reproduce. */
const KIT = `
const line = (value) => { try { return 'RESULT ' + (JSON.stringify(value) ?? 'null'); } catch { return 'RESULT null'; } };
exports.report = async (...calls) => {
  const lines = calls.map(async (call) => {
    try { return line(await call()); } catch (error) { return 'THREW ' + error?.name + ': ' + String(error?.message).split('\\n')[0]; }
  });
  for (const each of lines) console.log(await each);
};
exports.sleep = (ms, value) => new Promise((resolve) => setTimeout(resolve, ms, value));
exports.luck = () => Math.random();
exports.send = (...values) => values.length;
`;

const APP = `
import { createRequire } from 'node:module';
import kit from 'kit';
Object.assign(globalThis, { report: kit.report });
for (const file of process.argv.slice(2)) {
  console.log('== ' + file.split('/')[0]);
  await (file.endsWith('.cjs') ? createRequire(import.meta.url)('./' + file).done : import('./' + file));
}
`;

const isOutcome = (line) => /^(RESULT|THREW) /.test(line);

export function outcomeLine({ outcome, value, error }) {
  if (outcome === 'threw') return `THREW ${error.name}: ${error.message}`.split('\n')[0];
  return `RESULT ${JSON.stringify(value) ?? 'null'}`;
}

/** A `check` that the first replay has this status, and a difference of this kind whose message fits. */
export const reports =
  (status, kind, pattern) =>
  ([result]) => {
    const detail = JSON.stringify(result, null, 1);
    assert.equal(result.status, status, detail);
    assert.ok(
      result.differences.some((each) => each.kind === kind && pattern.test(each.message)),
      detail,
    );
  };

function sections({ stdout }) {
  const found = {};
  for (const part of stdout.split(/^== /m).slice(1)) {
    const [name, ...lines] = part.trimEnd().split('\n');
    found[name] = lines;
  }
  return found;
}

const mainOf = (program) => (program.cjs === undefined ? 'main.mjs' : 'main.cjs');
const filesOf = (program) => ({ [mainOf(program)]: program.cjs ?? program.code, ...program.files });

async function replayAll(project, programs, edit) {
  for (const [folder, program] of programs) {
    for (const [name, text] of Object.entries(filesOf(program))) project.write({ [`${folder}/${name}`]: text });
    const given = program[edit];
    for (const change of given && typeof given[0] === 'string' ? [given] : (given ?? [])) {
      const [name, from, to] = change.length === 3 ? change : [mainOf(program), ...change];
      if (from === '') project.write({ [`${folder}/${name}`]: to });
      else project.edit(`${folder}/${name}`, from, to);
    }
  }
  if (edit && !programs.some(([, program]) => program[edit])) return () => [];
  // verify adds probes to the code, which must make no difference.
  const command = edit === 'refactor' ? ['verify'] : ['replay', '--all'];
  const { json } = await project.json(command, { env: { TZ: 'America/Lima' } });
  return (folder) => (json.results ?? json).filter(({ method }) => method.startsWith(`${folder}/`));
}

function assertStatus(results, expected, what) {
  const detail = JSON.stringify(results.find(({ status }, i) => status !== expected[i]) ?? results, null, 1);
  assert.deepEqual(
    results.map(({ status }) => status),
    expected,
    `${what}: ${detail}`,
  );
}

/**
 * Each program is `code` (an ES module) or `cjs` (which sets `exports.done`), with optional `files` and `rule`. The rule
 * names the function `subject`, unless `method` says otherwise. Each `report` is one recording, unless `recordings` is given.
 * Edits are `[from, to]`, `[file, from, to]` or a list of these: after `refactor` all must replay the same, and after
 * `break` one must be different. `edit` is checked by `check(results)`.
 */
export function roundTrips(title, table, config = {}) {
  const only = process.env.ONLY;
  const chosen = Object.entries(table).filter(([name]) => !only || name.includes(only));
  const programs = chosen.map(([name, program], i) => [`p${i}`, { name, ...program }]);
  if (programs.length === 0) return;
  describe(title, () => {
    const runs = {};
    before(async () => {
      const rules = programs.map(([folder, { method = 'main.*::subject', rule }]) => ({
        method: `${folder}/${method}`,
        history: 100,
        ...rule,
      }));
      const project = new Project({
        'app.mjs': APP,
        'node_modules/kit/index.js': KIT,
        'seam.config.json': { rules, ...config },
      });
      for (const [folder, program] of programs) {
        for (const [name, text] of Object.entries(filesOf(program))) project.write({ [`${folder}/${name}`]: text });
      }
      const args = ['app.mjs', ...programs.map(([folder, program]) => `${folder}/${mainOf(program)}`)];
      const env = { TZ: 'Asia/Tokyo', LANG: 'de_DE.UTF-8', REGION: 'north' };
      runs.bare = await project.node(args, { env });
      runs.recorded = await project.record(args, { env });
      assert.equal(runs.bare.exit, 0, runs.bare.stderr);
      assert.equal(runs.recorded.exit, 0, runs.recorded.stderr);
      assert.doesNotMatch(runs.recorded.stderr, /recorder failed|cannot be rewritten|could not/);
      if (process.env.KEEP) fs.cpSync(project.root, process.env.KEEP, { recursive: true });
      for (const edit of ['', 'refactor', 'break', 'edit']) runs[edit] = await replayAll(project, programs, edit);
    });

    for (const [folder, program] of programs) {
      it(program.name, () => {
        const [bare, recorded] = [runs.bare, runs.recorded].map((run) => sections(run)[folder]);
        const steady = (lines) => lines.map((line) => (program.volatile && isOutcome(line) ? 'a call' : line));
        assert.deepEqual(steady(recorded), steady(bare), "the app's output changed");
        const outcomes = recorded.filter(isOutcome);
        const count = program.recordings ?? outcomes.length;
        assert.ok(count > 0 || program.recordings === 0, 'the program reports no call');
        const expected = program.status ?? Array(count).fill('same');
        for (const edit of program.refactor ? ['', 'refactor'] : ['']) {
          const results = runs[edit](folder);
          assertStatus(results, expected, edit || 'replay');
          if (program.recordings === undefined && !program.status) assert.deepEqual(results.map(outcomeLine), outcomes);
        }
        if (program.break) {
          const results = runs.break(folder);
          assert.ok(
            results.some(({ status }) => status === 'different'),
            `the change was missed: ${JSON.stringify(results, null, 1)}`,
          );
        }
        program.check?.(runs[program.edit ? 'edit' : ''](folder));
      });
    }
  });
}
