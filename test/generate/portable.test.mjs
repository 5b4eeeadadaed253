// A generated test depends neither on where the project is, nor on the data that is there today.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { it } from 'node:test';
import { Project } from '../support/project.mjs';
import { runTests } from './runners.mjs';

async function generated(files, entry = 'app.js') {
  const project = new Project(files);
  await project.cli(['record', '--', process.execPath, entry]);
  const { json } = await project.json(['gen-tests']);
  const plain = json.functions.filter(({ tests }) => tests.every(({ replaysBecause }) => !replaysBecause));
  const total = json.functions.flatMap(({ tests }) => tests).length;
  return { project, total, plain: plain.map(({ method }) => method.split('::')[1]) };
}

const PLACES = {
  CommonJS: {
    'views.js': `const path = require('node:path');
      const VIEWS = path.join(__dirname, 'views');
      const APP = path.basename(__dirname);
      exports.viewOf = (name) => path.join(VIEWS, name);
      exports.title = () => APP.toUpperCase();
      exports.folder = () => path.basename(__dirname);
      exports.above = () => path.resolve('..');
      exports.refuse = (name) => { throw new Error('no view ' + path.join(VIEWS, name)); };
      exports.send = (files, name) => files.write(VIEWS + '/' + name);
      exports.twice = (n) => n * 2;`,
    'app.js': `const views = require('./views.js');
      views.viewOf('a'), views.title(), views.folder(), views.above(), views.send(require('files'), 'a'), views.twice(2);
      try { views.refuse('b'); } catch {}`,
    'node_modules/files.js': 'exports.write = () => true;',
  },
  'ES modules': {
    'package.json': { type: 'module' },
    'views.js': `const BASE = new URL('./views/', import.meta.url).href;
      export const viewOf = (name) => BASE + name;
      export const self = () => import.meta.url;
      export const here = (name) => process.cwd() + '/' + name;
      export const twice = (n) => n * 2;`,
    'app.js': "import * as views from './views.js';\nviews.viewOf('a'), views.self(), views.here('a'), views.twice(2);",
  },
};

for (const [format, files] of Object.entries(PLACES)) {
  it(`tests of ${format} that use their own path pass in another checkout`, async () => {
    const { project, total, plain } = await generated(files);
    assert.deepEqual([plain, total], [['twice'], files['views.js'].match(/\bexport/g).length]);
    for (const name of fs.readdirSync(project.path('test/generated')).filter((each) => each.includes('.test.'))) {
      assert.ok(!project.read(`test/generated/${name}`).includes(project.root), name);
    }
    const moved = new Project();
    fs.rmSync(moved.root, { recursive: true });
    fs.renameSync(project.root, moved.root);
    const { failed, passed, output } = await runTests(moved, 'node');
    assert.deepEqual([failed, passed], [[], total], output);
  });
}

it('no test reads the real data behind a cache', async () => {
  const cached = (read) => `(id) => { if (!cache.has(id)) cache.set(id, ${read}[id]); return cache.get(id); }`;
  const { project, total, plain } = await generated({
    'rooms.json': { a: 'Garden', b: 'Hall', c: 'Loft' },
    'rooms.js': `const fs = require('node:fs');
      const { readFileSync } = fs;
      const cache = new Map();
      exports.direct = ${cached("JSON.parse(fs.readFileSync('rooms.json', 'utf8'))")};
      exports.copied = ${cached("JSON.parse(readFileSync('rooms.json', 'utf8'))")};
      exports.awaited = async ${cached("JSON.parse(await fs.promises.readFile('rooms.json', 'utf8'))")};`,
    'table.js': "const rooms = require('./rooms.json');\nexports.required = (id) => rooms[id];",
    'app.js': `const { direct, copied, awaited } = require('./rooms.js');
      direct('a'), direct('a'), copied('b'), copied('b'), awaited('c').then(() => awaited('c'));
      require('./table.js').required('a');`,
  });
  assert.deepEqual(plain, []);
  project.write({ 'rooms.json': { a: 'Attic' } });
  const { failed, passed, output } = await runTests(project, 'node');
  assert.deepEqual([failed, passed], [[], total], output);
});
