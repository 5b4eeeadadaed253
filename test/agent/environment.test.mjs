import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { Project } from '../support/project.mjs';

const app = 'function step(n) { return n; } for (const n of [1, 2, 3]) step({ n, password: process.argv[2] });';

test('SEAM_ENV chooses overrides from a YAML file, and tags the recordings', async () => {
  const project = new Project({
    'app.cjs': app,
    'seam.config.yaml': `
rules:
  - method: app.cjs::step
environments:
  production:
    rules:
      - { method: app.cjs::step, history: 1 }
`,
  });
  await project.record(['app.cjs'], { env: { SEAM_ENV: 'production' } });
  await project.record(['app.cjs']);
  const { json } = await project.json(['list']);
  assert.deepEqual(
    json.map(({ environment }) => environment),
    ['production', undefined, undefined, undefined],
  );
  assert.match((await project.cli(['list'])).stdout, /environment +method.*\n.* production +app.cjs::step/);
  assert.match((await project.cli(['show', '1'])).stdout, /^Environment production$/m);
});

test('SEAM_DISABLE=1 loads one file, and says nothing of a missing rule file', async () => {
  const project = new Project({ 'app.cjs': 'console.log(Object.getOwnPropertyNames(require.cache).length);' });
  assert.deepEqual(await project.record(['app.cjs'], { env: { SEAM_DISABLE: '1' } }), {
    stdout: '2\n',
    stderr: '',
    exit: 0,
  });
});

for (const redact of [true, false]) {
  test(`with redact ${redact}, a password ${redact ? 'does not reach' : 'reaches'} the dump`, async () => {
    const project = new Project({
      'app.cjs': app,
      'seam.config.json': { rules: [{ method: 'app.cjs::step' }], redact },
    });
    await project.record(['app.cjs', 'correct-horse-9']);
    const dump = fs.readdirSync(project.path('.seam')).find((name) => name.endsWith('.seam'));
    assert.equal(project.read(`.seam/${dump}`).includes('correct-horse-9'), !redact);
  });
}
