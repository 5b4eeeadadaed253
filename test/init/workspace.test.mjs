import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';

/** The app uses core, and core uses money, which has the bug. `links` are where a package manager would put them. */
function shop({ version, links = {}, files }) {
  const uses = (name) => ({ [`@shop/${name}`]: version(name) });
  const project = new Project({
    'apps/api/package.json': { name: 'api', dependencies: { ...uses('core'), express: '*', 'seam-agent': '*' } },
    'apps/api/app.js': "const { quote } = require('@shop/core');\nsetTimeout(() => quote({ discount: null }));",
    'packages/core/package.json': { name: '@shop/core', dependencies: uses('money'), devDependencies: uses('tools') },
    'packages/core/index.js': "const { off } = require('@shop/money');\nexports.quote = (item) => off(item);",
    'packages/money/package.json': { name: '@shop/money', dependencies: uses('core') },
    'packages/money/index.js': 'exports.off = (item) => item.discount.pct;',
    'packages/tools/package.json': { name: '@shop/tools' },
    ...files,
  });
  for (const [name, folder] of Object.entries(links)) {
    const link = project.path(`${folder}/node_modules/@shop/${name}`);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(project.path(`packages/${name}`), link, 'junction');
  }
  return project;
}

const APART = { core: 'apps/api', money: 'packages/core' };
const NPM = { version: () => '*', files: { 'package.json': { workspaces: ['apps/*', './packages/**'] } } };
const PNPM = {
  version: () => 'workspace:*',
  files: { 'pnpm-workspace.yaml': 'packages:\n  - apps/*\n  - packages/*\n' },
};
const LAYOUTS = {
  npm: { ...NPM, links: { core: '.', money: '.', tools: '.' } },
  pnpm: { ...PNPM, links: APART },
  'file:': { version: (name) => `file:../../packages/${name}`, links: APART },
};

/** Records the crash, mends the sibling, and gives the outcomes of a replay before and after. */
async function outcomesIn(project, cwd, args = ['app.js']) {
  await project.record(args, { cwd: project.path('apps/api') });
  assert.equal((await project.json(['list'], { cwd })).json.length, 1);
  const before = (await project.json(['replay', '1'], { cwd })).json;
  project.edit('packages/money/index.js', 'discount.pct', 'discount?.pct');
  const after = (await project.json(['replay', '1'], { cwd })).json;
  return [before.status, before.outcome, after.outcome];
}
const FIX_IS_SEEN = ['same', 'threw', 'returned'];

describe('init in a workspace', () => {
  for (const [name, layout] of Object.entries(LAYOUTS)) {
    it(`includes the siblings that an app uses by ${name}, and replay sees a fix in one`, async () => {
      const project = shop(layout);
      const cwd = project.path('apps/api');
      assert.deepEqual((await project.json(['init'], { cwd })).json.include, ['@shop/core', '@shop/money']);
      assert.match((await project.cli(['check'], { cwd })).stdout, /node_modules\/@shop\/money\/index.js::off/);
      assert.deepEqual(await outcomesIn(project, cwd), FIX_IS_SEEN);
    });
  }

  it('finds the siblings before they are installed', async () => {
    for (const layout of [NPM, PNPM]) {
      const project = shop(layout);
      const { json } = await project.json(['init'], { cwd: project.path('apps/api') });
      assert.deepEqual(json.include, ['@shop/core', '@shop/money']);
    }
  });

  it('lets replay see a fix in a sibling that is installed as a copy', async () => {
    const project = shop({ version: LAYOUTS['file:'].version });
    const cwd = project.path('apps/api');
    fs.cpSync(project.path('packages'), path.join(cwd, 'node_modules/@shop'), { recursive: true });
    await project.cli(['init'], { cwd });
    assert.deepEqual(await outcomesIn(project, cwd), FIX_IS_SEEN);
  });

  it("needs no include at the workspace's root", async () => {
    const project = shop(LAYOUTS.pnpm);
    assert.deepEqual((await project.json(['init'])).json.include, []);
    assert.deepEqual(await outcomesIn(project, project.root), FIX_IS_SEEN);
  });

  it("compiles a member's TypeScript by the member's tsconfig.json", async () => {
    const project = shop(LAYOUTS.npm);
    project.write({
      'apps/api/tsconfig.json': { compilerOptions: { useDefineForClassFields: false } },
      'apps/api/app.ts': `import { quote } from '@shop/core';
        class Item { discount?: object; }
        setTimeout(() => { const item = new Item(); if (!('discount' in item)) quote(item); });`,
    });
    await project.cli(['init']);
    assert.deepEqual(await outcomesIn(project, project.root, ['--import', 'tsx', 'app.ts']), FIX_IS_SEEN);
  });

  it('says so where package.json cannot be read, and writes the rules all the same', async () => {
    const { stderr, exit } = await new Project({ 'package.json': '{ "name": ' }).cli(['init']);
    assert.match(stderr, /package\.json cannot be read .*"include"/);
    assert.equal(exit, 0);
  });
});
