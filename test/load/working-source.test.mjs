import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import test from 'node:test';
import { readWorkingSource, staleSources } from '../../dist/instrument/load/working-source.js';
import { Project } from '../support/project.mjs';

test('a file is read without being run, in the format that Node gives it', () => {
  const project = new Project({
    'a.js': '\uFEFFthrow new Error("ran");',
    'b.js': 'export default 1;',
    'esm/package.json': { type: 'module' },
    'esm/c.js': '1',
  });
  const [a, b, c] = ['a.js', 'b.js', 'esm/c.js'].map((file) => readWorkingSource(project.root, file));
  assert.deepEqual([a.code, a.format, b.format, c.format], ['throw new Error("ran");', 'commonjs', 'module', 'module']);
});

test("a package's file is found above the root", () => {
  const project = new Project({ 'node_modules/@a/b/lib/c.js': 'exports.c = 1;', 'app/package.json': {} });
  assert.equal(readWorkingSource(project.path('app'), 'node_modules/@a/b/lib/c.js').code, 'exports.c = 1;');
  assert.throws(() => readWorkingSource(project.root, 'node_modules/gone/c.js'), /package gone is not installed/);
});

test('a name that leads out of the root is refused', () => {
  const project = new Project({ 'outside.js': '1', 'app/a.js': '1' });
  for (const file of [
    '../outside.js',
    project.path('outside.js'),
    '..\\outside.js',
    'node_modules/a/../../../outside.js',
    '',
    'a\0.js',
  ]) {
    assert.throws(() => readWorkingSource(project.path('app'), file), /not a file under the root/);
  }
});

test('an error names its cause and the mend', (t) => {
  const project = new Project({ 'bad.cjs': '1;\n(;', 'bad.mjs': '1;\n\nexport (;', 'a.ts': 'let a: 1;' });
  const read = (file, toolchain) => () => readWorkingSource(project.root, file, toolchain);
  assert.throws(read('gone.js'), /^Error: gone\.js is not in .*--as-recorded\.$/);
  assert.throws(read('bad.cjs'), /^Error: bad\.cjs:2 has a syntax error: Unexpected token/);
  assert.throws(read('bad.mjs'), /^Error: bad\.mjs:3 has a syntax error: Unexpected token/);
  assert.throws(read('a.ts', { name: 'unknown' }), /a loader that replay cannot run/);

  const alone = fs.mkdtempSync(path.join(os.tmpdir(), 'seam-alone-'));
  t.after(() => fs.rmSync(alone, { recursive: true }));
  fs.copyFileSync(project.path('a.ts'), path.join(alone, 'a.ts'));
  assert.throws(() => readWorkingSource(alone, 'a.ts', { name: 'tsx' }), /ran under tsx, which is not installed/);
});

test('TypeScript with no toolchain is compiled by the one that is installed', () => {
  const project = new Project({ 'a.mts': 'export enum A { B }' });
  const { toolchain, code, format } = readWorkingSource(project.root, 'a.mts');
  assert.deepEqual([toolchain.name, format], ['tsx', 'module']);
  assert.match(code, /\["B"\]=0/);
});

test("a dump's root cannot put code into what tsx compiles", () => {
  const project = new Project({ 'a.cts': 'export const a = 1;' });
  const { code } = readWorkingSource(project.root, 'a.cts', { name: 'tsx', options: { root: '";injected();"' } });
  assert.doesNotMatch(code, /injected/);
});

test('text in a string that looks like a source map comment stays', () => {
  for (const code of ['const a = "//# sourceMappingURL=a.map";', 'const a = `\n//# sourceMappingURL=a.map\n`;']) {
    assert.equal(readWorkingSource(new Project({ 'a.js': code }).root, 'a.js').code, code);
  }
});

for (const embedded of [true, false]) {
  test(`a source edited after the build is stale, where the map ${embedded ? 'holds' : 'lacks'} its content`, () => {
    const project = new Project();
    const build = (value) => {
      const source = `let a: number = ${value};`;
      const map = {
        version: 3,
        sources: ['../src/a.ts'],
        mappings: 'AAAA',
        ...(embedded && { sourcesContent: [source] }),
      };
      project.write({
        'src/a.ts': source,
        'dist/a.js': `let a = ${value};\n//# sourceMappingURL=a.js.map`,
        'dist/a.js.map': map,
      });
    };
    build(1);
    const recorded = readWorkingSource(project.root, 'dist/a.js');
    const stale = () => staleSources(project.root, recorded, readWorkingSource(project.root, 'dist/a.js'));
    fs.utimesSync(project.path('dist/a.js'), 1000, 1000);
    assert.deepEqual(stale(), []);
    project.edit('src/a.ts', '1', '2');
    assert.deepEqual(stale(), ['src/a.ts']);
    build(2);
    assert.deepEqual(stale(), []);
    fs.utimesSync(project.path('dist/a.js'), 1000, 1000);
    project.edit('src/a.ts', '2', '3');
    assert.deepEqual(stale(), ['src/a.ts']);
  });
}
