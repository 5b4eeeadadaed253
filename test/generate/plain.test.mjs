import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { checkout, Project } from '../support/project.mjs';
import { BREAKS, COMMONJS, MODULES, TYPESCRIPT } from './programs.mjs';
import { install, reasonToSkip, runTests } from './runners.mjs';

const RUNNERS = ['node', 'vitest', 'jest'];

async function recorded(files, ...args) {
  const project = new Project(files);
  await project.cli(['record', '--', process.execPath, ...args], { env: { TZ: 'Asia/Tokyo', REGION: 'eu' } });
  return project;
}

/** A project with the same code, and tests from the recordings of another. */
async function generated(files, from, runner) {
  const project = new Project(files);
  install(project, runner);
  const { json } = await project.json(['gen-tests', (await from).path('.seam'), '--runner', runner]);
  const replaying = json.functions.filter(({ tests }) => tests.some((each) => each.replaysBecause));
  const total = json.functions.flatMap(({ tests }) => tests).length;
  assert.deepEqual(
    json.leftOut.filter(({ kind }) => kind !== 'duplicate'),
    [],
  );
  return { project, json, total, replaying: replaying.map(({ method }) => method.split('::')[1]) };
}

for (const [format, files] of Object.entries({ CommonJS: COMMONJS, 'ES modules': MODULES })) {
  const recording = recorded(files, 'app.js');
  for (const runner of RUNNERS) {
    test(`tests of ${format} pass under ${runner}, and fail for each function that is broken`, {
      skip: reasonToSkip(runner),
    }, async () => {
      const { project, total, replaying } = await generated(files, recording, runner);
      const unreplaceable = runner === 'jest' || format === 'CommonJS' ? ['ticket'] : [];
      assert.deepEqual(replaying, ['Bill.constructor', ...(runner === 'jest' ? ['stamp'] : []), ...unreplaceable]);
      // Only stubs can answer now.
      project.write({ 'templates/a.txt': 'Another' });
      project.edit('node_modules/store/index.js', '++sent', 'process.exit(9)');
      const intact = await runTests(project, runner, { env: { TZ: 'America/Lima', NOT_SET: 'set' } });
      assert.deepEqual([intact.failed, intact.passed], [[], total], intact.output);

      for (const [from, to] of Object.values(BREAKS)) project.edit('src/lib.js', from, to);
      assert.deepEqual((await runTests(project, runner)).failed, Object.keys(BREAKS).sort());
    });
  }
}

const typeScript = recorded(TYPESCRIPT, '--import', 'tsx', 'app.ts');
for (const runner of RUNNERS) {
  test(`tests of TypeScript for ${runner} are TypeScript, and have no type error`, {
    skip: reasonToSkip(runner),
  }, async () => {
    const { project, json, total, replaying } = await generated(TYPESCRIPT, typeScript, runner);
    assert.deepEqual(replaying, runner === 'jest' ? ['ticket', 'twice'] : ['twice']);
    for (const { files } of json.functions) assert.match(files[0], /\.test\.ts$/);
    const checked = await project.node([path.join(checkout, 'node_modules/typescript/bin/tsc')]);
    assert.deepEqual([checked.stdout, checked.exit], ['', 0]);

    // Jest would need a transform of the project's own.
    if (runner === 'jest') return;
    const { failed, passed, output } = await runTests(project, runner, { flags: ['--import', 'tsx'] });
    assert.deepEqual([failed, passed], [[], total], output);
  });
}
