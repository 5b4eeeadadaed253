import assert from 'node:assert/strict';
import test from 'node:test';
import { assertUnharmed, PRELOADS, projectWith, recordedMethods, recordedSource, warningsOf } from './support.mjs';

for (const preload of PRELOADS) {
  test(`${preload}: CommonJS keeps require.main, require.cache and the names that Node lexes`, async () => {
    const project = projectWith('*::work*', {
      'lib.cjs':
        'exports.workA = () => require.cache[__filename] === module; Object.defineProperty(exports, "b", { enumerable: true, value: 2 });',
      'barrel.js': 'module.exports = require("./lib.cjs");',
      'esm.mjs':
        'import * as lib from "./barrel.js"; import { workA } from "./lib.cjs"; console.log(Object.keys(lib), workA());',
      'app.js': `function workB() { return [require.main === module, module.id, typeof require.extensions, this === globalThis]; }
        console.log(workB());
        import('./esm.mjs');
        return;`,
    });
    await assertUnharmed(project, ['app.js'], { preload });
    assert.deepEqual(recordedMethods(project), ['app.js::workB', 'lib.cjs::workA']);
  });

  test(`${preload}: ES modules keep their cycles, live bindings and URLs`, async () => {
    const project = projectWith('**/*::work*', {
      'package.json': { type: 'module' },
      'a b/a.js': `import { early } from '../b.js';
        export let count = 0;
        export function nameOf() { return 'a'; }
        export const workAdd = () => ++count + early;`,
      'b.js': `import { nameOf } from './a b/a.js'; export const early = nameOf();`,
      'plain.js': 'const workPlain = () => this; console.log(workPlain());',
      'data.json': [1],
      'app.js': `import { count, workAdd } from './a b/a.js';
        import './plain.js?query';
        console.log(workAdd(), count, import.meta.url, (await import('./data.json', { with: { type: 'json' } })).default);`,
    });
    await assertUnharmed(project, ['app.js'], { preload });
    assert.deepEqual(recordedMethods(project), ['a b/a.js::workAdd', 'plain.js::workPlain']);
  });

  test(`${preload}: a required ES module and what it imports are rewritten`, async () => {
    const project = projectWith('*::work*', {
      'deep.mjs': `export const workDeep = () => 'é${'x'.repeat(20_000)}'.length;`,
      'old.cjs': 'exports.workOld = () => 1;',
      'esm.mjs': `import { workDeep } from './deep.mjs'; import { workOld } from './old.cjs';
        export const workTop = () => 1; export const sum = workDeep() + workOld();`,
      'app.cjs': `const fs = require('node:fs'); const { openSync, readSync } = fs;
        const { workTop, sum } = require('./esm.mjs');
        console.log(workTop(), sum, fs.openSync === openSync, fs.readSync === readSync);`,
    });
    await assertUnharmed(project, ['app.cjs'], { preload });
    assert.deepEqual(recordedMethods(project), ['deep.mjs::workDeep', 'esm.mjs::workTop', 'old.cjs::workOld']);
  });

  test(`${preload}: a file of no declared format is taken as Node takes it`, async () => {
    const project = projectWith('*::work*', {
      'required.js': 'export const workRequired = () => 1;',
      'awaits.js': 'const workAwaits = () => typeof require; await null; console.log(workAwaits());',
      'shadows.js': 'const module = () => 1; const workShadows = () => typeof require; console.log(workShadows());',
      'helper.cjs': 'console.log(require("./required.js").workRequired());',
      'app.js': `import './helper.cjs'; import './awaits.js'; import './shadows.js';
        const workMain = () => typeof import.meta; console.log(workMain());`,
    });
    await assertUnharmed(project, ['app.js'], { preload });
    assert.equal(recordedMethods(project).length, 4);
    assert.equal(recordedSource(project, 'shadows.js').format, 'module');
  });
}

test('shebangs, BOMs, CRLF and files with no extension load', async () => {
  const project = projectWith('*::work*', {
    'bom.cjs': '\uFEFFexports.workA = () => 1;\r\n',
    'bom.mjs': '\uFEFFexport const workB = () => 2;\r\n// no newline',
    'bang.mjs': '#!/usr/bin/env node\nexport const workC = () => 3;',
    tool: `#!/usr/bin/env node
      const workD = () => 4;
      Promise.all([import('./bom.mjs'), import('./bang.mjs')])
        .then(([bom, bang]) => console.log(require('./bom.cjs').workA(), bom.workB(), bang.workC(), workD()));`,
  });
  await assertUnharmed(project, ['tool']);
  assert.deepEqual(recordedMethods(project), ['bang.mjs::workC', 'bom.cjs::workA', 'bom.mjs::workB', 'tool::workD']);
});

test("the app's own reads of its files get what is on disk", async () => {
  const project = projectWith('app.mjs::work', {
    'inner.mjs': 'import fs from "node:fs"; console.log(fs.readFileSync(new URL(import.meta.url), null).toString());',
    'app.mjs': `import { readFile } from 'node:fs/promises'; import { createRequire } from 'node:module';
      const work = () => 1; work();
      createRequire(import.meta.url)('./inner.mjs');
      console.log(readFile.name, readFile.length, String(await readFile(new URL(import.meta.url))));`,
  });
  await assertUnharmed(project, ['app.mjs']);
});

for (const file of ['bad.cjs', 'bad.mjs', 'bad.js']) {
  test(`a syntax error in ${file} reads as it does without the agent`, async () => {
    const project = projectWith('*::work', { [file]: 'const work = () => 1;\nconst a = (1 +;\n' });
    const { bare, recorded } = await assertUnharmed(project, [file], { exit: 1 });
    const heading = ({ stderr }) => /^.*bad\.[cm]?js:\d+\n.*\n.*\n+SyntaxError.*/m.exec(stderr)?.[0];
    assert.ok(heading(bare));
    assert.equal(heading(recorded), heading(bare));
    assert.doesNotMatch(recorded.stderr, /could not be rewritten/);
  });
}

test('a file that cannot be rewritten runs as it is, with a warning', async () => {
  // V8 takes a call as the target of an assignment until it runs. Our parser does not.
  const project = projectWith('app.cjs::work', {
    'odd.cjs': 'function never() { never() = 1; } exports.value = 5;',
    'app.cjs': 'const work = () => 1; console.log(work(), require("./odd.cjs").value);',
  });
  const run = await project.record(['app.cjs']);
  assert.equal(run.stdout, '1 5\n');
  assert.match(warningsOf(run).join(), /odd\.cjs could not be rewritten, so it runs as it is/);
});

test('a file that a rule matches, and that ran before the agent, is reported', async () => {
  const project = projectWith('*::work', {
    'early.cjs': 'exports.work = () => 1;',
    'quiet.cjs': 'exports.other = () => 1;',
    'app.cjs': 'const work = () => 1; work();',
  });
  const run = await project.node(['-r', './early.cjs', '-r', './quiet.cjs', '--import', 'seam-agent', 'app.cjs']);
  assert.equal(warningsOf(run).length, 1, run.stderr);
  assert.match(run.stderr, /early\.cjs was loaded before the agent/);
});
