// Records small programs through the real command, in one app, and replays them in each way.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { it } from 'node:test';
import { Project } from '../support/project.mjs';

/** A package, so that it counts as outside. `given` is the program's data, which must not stand in its source. */
const KIT = `
const all = JSON.parse(require('node:fs').readFileSync('given.json', 'utf8'));
exports.given = (url) => all[/p\\d+(?=.main)/.exec(url)[0]];
exports.send = (...values) => values.length;
exports.later = (value) => Promise.resolve(value);
exports.fail = (text) => { throw new Error('refused: ' + text); };
exports.request = (headers) => { const hidden = new Map(Object.entries(headers)); return { get: (name) => hidden.get(name), setHeader() {} }; };
`;

const HEAD = "import kit from 'kit';\nconst given = kit.given(import.meta.url);\n";
const APP = `
for (const file of process.argv.slice(2)) await import('./' + file).catch((error) => { if (!/^refused/.test(error.message)) throw error; });
`;

export function dumpBytes(project) {
  const names = fs.readdirSync(project.path('.seam')).filter((name) => name.endsWith('.seam'));
  return Buffer.concat(names.map((name) => fs.readFileSync(project.path(`.seam/${name}`))));
}

export function assertHidden(content, secrets) {
  for (const secret of secrets) {
    const bytes = Buffer.from(secret);
    const spellings = [secret, encodeURIComponent(secret), bytes.toString('hex'), Buffer.from(secret, 'utf16le')];
    for (const spelling of [...spellings, bytes.toString('base64').slice(0, -4)]) {
      if (spelling.length > 4) assert.ok(!Buffer.from(content).includes(spelling), `${secret} is there as ${spelling}`);
    }
  }
}

async function run(programs, config) {
  const project = new Project({
    'app.mjs': APP,
    'node_modules/kit/index.js': KIT,
    'given.json': Object.fromEntries(programs.map(({ folder, given }) => [folder, given])),
    'seam.config.json': {
      rules: programs.map(({ folder, rule }) => ({ method: `${folder}/main.mjs::subject`, ...rule })),
      ...config,
    },
  });
  for (const { folder, code, files = {} } of programs) {
    project.write({ [`${folder}/main.mjs`]: HEAD + code });
    for (const [name, text] of Object.entries(files)) project.write({ [`${folder}/${name}`]: text });
  }
  const env = Object.assign({}, ...programs.map((program) => program.env));
  const recorded = await project.record(['app.mjs', ...programs.map(({ folder }) => `${folder}/main.mjs`)], { env });
  assert.equal(recorded.exit, 0, recorded.stderr);
  const replays = await Promise.all(
    [[], ['--as-recorded']].map((flags) => project.json(['replay', '--all', ...flags])),
  );
  return { bytes: dumpBytes(project), replays: replays.map(({ json }) => json) };
}

/**
 * Takes tables of programs, by title. Each program has `code` that calls `subject` once, and optionally `given`, `env`,
 * `files` and `rule`. Its `secrets` must be in no dump, and it must replay the same, with `value` if it has one.
 */
export function maskedPrograms(tables, config = {}) {
  const programs = Object.entries(tables)
    .flatMap(([title, table]) =>
      Object.entries(table).map(([name, program]) => ({ name: `${title}: ${name}`, ...program })),
    )
    .map((program, i) => ({ ...program, folder: `p${i}` }));
  let running;
  for (const program of programs) {
    it(program.name, async () => {
      running ??= run(programs, config);
      const { bytes, replays } = await running;
      assertHidden(bytes, program.secrets ?? []);
      for (const results of replays) {
        const result = results.find(({ method }) => method.startsWith(`${program.folder}/`));
        assert.equal(result.status, program.status ?? 'same', JSON.stringify(result, null, 1));
        assert.deepEqual(result.changedFiles, []);
        if ('value' in program) assert.deepEqual(result.value, program.value);
        program.check?.(result);
      }
    });
  }
}
