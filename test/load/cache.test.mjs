import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { pruneCache } from '../../dist/instrument/load/cache/prune.js';
import { Project } from '../support/project.mjs';
import { projectWith, recordedMethods, recordedSource, warningsOf } from './support.mjs';

const CACHE = 'node_modules/.cache/seam-agent';
const onPosix = { skip: process.platform === 'win32' && 'Windows has no permission bits' };

function cachedProject(files) {
  return projectWith('lib.mjs::work', {
    'node_modules/.keep': '',
    'lib.mjs': 'export const work = () => "one";\nexport const other = () => 0;\n',
    'app.cjs': `import('./lib.mjs').then(({ work, other }) => {
      const loaded = (name) => Object.getOwnPropertyNames(require.cache).some((file) => file.includes(name));
      other();
      console.log(work(), loaded('rewrite-file') ? 'miss' : 'hit', loaded('in-the-middle'));
    });`,
    ...files,
  });
}

async function outputOf(project, options) {
  const run = await project.record(['app.cjs'], options);
  assert.deepEqual(warningsOf(run), []);
  return run.stdout.trim();
}

const entriesOf = (project) => fs.readdirSync(project.path(CACHE)).map((name) => project.path(`${CACHE}/${name}`));

test('a second start loads neither the rewriter nor the libraries that patch packages', async () => {
  const project = cachedProject();
  assert.equal(await outputOf(project), 'one miss false');
  assert.equal(await outputOf(project), 'one hit false');
  assert.equal(recordedMethods(project).length, 2);
});

test('an edit of the file or of the rules takes effect', async () => {
  const project = cachedProject();
  await outputOf(project);
  project.edit('lib.mjs', 'one', 'two');
  assert.match(await outputOf(project), /^two/);
  assert.equal(entriesOf(project).length, 2);
  project.edit('seam.config.json', 'work', 'other');
  await outputOf(project);
  assert.ok(recordedMethods(project).includes('lib.mjs::other'));
});

test('a source map that changes under the same code is read again', async () => {
  const map = (source) => ({ version: 3, sources: [source], names: [], mappings: 'AAAA' });
  const lib = 'export const work = () => "one", other = () => 0;\n//# sourceMappingURL=lib.map';
  const project = cachedProject({ 'lib.mjs': lib, 'lib.map': map('a.ts'), 'a.ts': 'A', 'src/b.ts': 'B' });
  await outputOf(project);
  project.write({ 'lib.map': map('src/b.ts') });
  fs.rmSync(project.path('.seam'), { recursive: true });
  await outputOf(project);
  const { sources, sourcesContent } = JSON.parse(recordedSource(project, 'lib.mjs').map);
  assert.deepEqual([sources, sourcesContent], [['src/b.ts'], ['B']]);
});

test('an entry that is cut short, emptied or zeroed is a miss', async () => {
  const project = cachedProject();
  await outputOf(project);
  for (const damage of [(bytes) => bytes.subarray(0, -40), () => '', (bytes) => bytes.fill(0, bytes.length - 40)]) {
    for (const entry of entriesOf(project)) fs.writeFileSync(entry, damage(fs.readFileSync(entry)));
    assert.equal(await outputOf(project), 'one miss false');
  }
});

test('processes that start at once leave whole entries and no drafts', async () => {
  const project = cachedProject();
  const outputs = await Promise.all([1, 2, 3, 4].map(() => outputOf(project)));
  assert.ok(outputs.every((output) => output.startsWith('one')));
  assert.equal(entriesOf(project).length, 2);
  assert.equal(await outputOf(project), 'one hit false');
});

test('a cache that cannot be made is skipped silently', async () => {
  const project = cachedProject({ 'node_modules/.cache': 'a file' });
  await outputOf(project);
  assert.equal(await outputOf(project), 'one miss false');
});

test("the cache is its owner's alone, and is not used once others can write to it", onPosix, async () => {
  const project = cachedProject();
  await outputOf(project);
  for (const file of [project.path(CACHE), ...entriesOf(project)]) assert.equal(fs.statSync(file).mode & 0o077, 0);
  fs.chmodSync(project.path(CACHE), 0o777);
  assert.equal(await outputOf(project), 'one miss false');
});

test("a root with no node_modules uses the user's cache folder", async () => {
  const project = cachedProject();
  fs.rmSync(project.path('node_modules'), { recursive: true });
  const folder = new Project().root;
  await outputOf(project, { env: { XDG_CACHE_HOME: folder, LOCALAPPDATA: folder } });
  assert.equal(fs.readdirSync(path.join(folder, 'seam-agent')).length, 2);
  assert.ok(!fs.existsSync(project.path('node_modules')));
});

test('pruning deletes the oldest entries and nothing else', () => {
  const project = new Project({ 'a.entry': '1234', 'b.entry': '1234', 'c.entry': '1234', 'd.entry.x1': '1' });
  for (const [age, name] of ['c.entry', 'a.entry', 'b.entry', 'd.entry.x1', 'package.json'].entries()) {
    fs.utimesSync(project.path(name), 1000 - age, 1000 - age);
  }
  pruneCache(project.root, { bytes: 100, entries: 3 });
  assert.deepEqual(fs.readdirSync(project.root).sort(), ['a.entry', 'b.entry', 'c.entry', 'package.json']);
  pruneCache(project.root, { bytes: 7, entries: 3 });
  assert.deepEqual(fs.readdirSync(project.root).sort(), ['c.entry', 'package.json']);
});
