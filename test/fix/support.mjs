// Failing programs and edits of them. Each edit is also run bare, so a verdict is held to what the app really does.
import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { Project } from '../support/project.mjs';

/** Packages. `db` reaches the outside, as a driver does, and `tools` only computes. */
export const PACKAGES = {
  'node_modules/db/index.js': `const fs = require('node:fs');
    const touch = () => fs.existsSync('/');
    class Refused extends Error {}
    const rowsOf = (sql) => { touch(); if (/selec /.test(sql)) throw new Refused('syntax error'); return /none/.test(sql) ? [] : [{ id: 1, name: 'ada' }]; };
    exports.Refused = Refused;
    exports.query = async (sql) => ({ rows: rowsOf(sql) });
    exports.one = async (sql) => rowsOf(sql)[0];
    exports.run = (sql, done) => setImmediate(() => { let rows; try { rows = rowsOf(sql); } catch (error) { return done(error); } done(null, rows); });
    exports.transaction = async (work) => { touch(); return work({ query: exports.query }); };
    exports.log = () => void touch();
    exports.later = async () => { await null; touch(); return 1; };
    exports.write = (file) => fs.writeFileSync(file, 'x');`,
  'node_modules/tools/index.js': `exports.map = (list, fn) => list.map((each) => fn(each));
    exports.title = (text) => text[0].toUpperCase() + text.slice(1);
    exports.slowTitle = async (text) => { await new Promise(setImmediate); return exports.title(text); };
    exports.id = () => require('node:crypto').randomBytes(4).toString('hex');
    exports.LIMITS = { most: 3 };
    let settings = {}; exports.configure = (given) => { settings = given; }; exports.setting = (key) => settings[key];
    exports.schema = (key) => new (class Schema { check(value) { return key in value; } })();`,
};

const APP = `import { createRequire } from 'node:module';
const ended = async (call) => { try { return { value: await call() }; } catch (error) { return { failed: true }; } };
const results = {};
for (const folder of process.argv.slice(2)) results[folder] = await ended(createRequire(import.meta.url)('./' + folder + '/main.cjs').call);
console.log(JSON.stringify(results));`;

/** Applies `[from, to]`, `[file, from, to]`, or a list of these. */
export function applyEdit(project, folder, main, edit) {
  for (const change of typeof edit[0] === 'string' ? [edit] : edit) {
    const [name, from, to] = change.length === 3 ? change : [main, ...change];
    project.edit(folder + name, from, to);
  }
}

export function checkVerdict(result, truth, { failure = 'gone', assumed, check }) {
  const detail = JSON.stringify(result, null, 1);
  assert.equal(result.failure, failure, detail);
  if (failure !== 'unknown') assert.equal(Boolean(truth.failed), failure !== 'gone', 'the bare run disagrees');
  if (assumed)
    assert.deepEqual(
      (result.assumed ?? []).map(({ kind }) => kind),
      assumed,
      detail,
    );
  if (result.assumed) assert.notEqual(result.status, 'same');
  for (const difference of result.differences) assert.ok(difference.where?.line > 0, detail);
  check?.(result, truth);
}

/**
 * Each program is `code` that declares `subject` and sets `exports.call`, with optional `files` and `rule`. Each of its
 * `edits` has an `edit`, the `failure` to expect (by default `gone`), and optionally the kinds that are `assumed`.
 * A result that is gone must be the bare one, unless it is `volatile`.
 */
export function fixes(title, table) {
  const chosen = Object.entries(table).filter(([name]) => name.includes(process.env.ONLY ?? ''));
  const programs = chosen.map(([name, program], i) => ({ name, folder: `p${i}`, ...program }));
  const rounds = [];
  describe(title, () => {
    before(async () => {
      const rules = programs.map(({ folder, rule }) => ({
        method: `${folder}/main.cjs::subject`,
        exception: '*',
        ...rule,
      }));
      const project = new Project({ ...PACKAGES, 'app.mjs': APP, 'seam.config.json': { rules } });
      const args = ['app.mjs', ...programs.map(({ folder }) => folder)];
      const env = { REGION: 'north', MAIL_PASSWORD: 'made-up-41' };
      const count = Math.max(0, ...programs.map(({ edits }) => Object.keys(edits).length));
      for (let round = -1; round < count; round++) {
        for (const { folder, code, files, edits } of programs) {
          for (const [name, text] of Object.entries({ 'main.cjs': code, ...files }))
            project.write({ [`${folder}/${name}`]: text });
          const { edit } = Object.values(edits)[round] ?? {};
          if (edit) applyEdit(project, `${folder}/`, 'main.cjs', edit);
        }
        const run = round < 0 ? await project.record(args, { env }) : await project.node(args, { env });
        assert.equal(run.exit, 0, run.stderr);
        assert.doesNotMatch(run.stderr, /recorder failed|could not/);
        const { json } = await project.json(['replay', '--all']);
        rounds.push({ truths: JSON.parse(run.stdout.trim().split('\n').at(-1)), results: json });
      }
    });
    for (const { name, folder, edits, check } of programs) {
      const at = (round) => [
        rounds[round].results.find(({ method }) => method.startsWith(`${folder}/`)),
        rounds[round].truths[folder],
      ];
      it(`${name}: unchanged`, () => {
        const [result] = at(0);
        assert.deepEqual([result.status, result.failure], ['same', 'remains'], JSON.stringify(result, null, 1));
        check?.(result);
      });
      Object.entries(edits).forEach(([label, expected], i) => {
        it(`${name}: ${label}`, () => {
          const [result, truth] = at(i + 1);
          checkVerdict(result, truth, expected);
          if (result.failure === 'gone' && !expected.volatile) assert.deepEqual(result.value, truth.value);
        });
      });
    }
  });
}
