import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { shop } from './shop.mjs';

const listed = async (project) => (await project.json(['list'])).json;
const dumpsOf = (project) => fs.readdirSync(project.path('.seam')).filter((name) => name.endsWith('.seam'));

describe('delete', { concurrency: 2 }, () => {
  it('takes the chosen recordings out of the dump, and leaves the others as they were', async () => {
    const project = await shop();
    const ids = (await listed(project)).map(({ id }) => id);
    assert.equal((await project.cli(['delete', '--method', 'price', '--dry-run'])).exit, 0);
    assert.match(
      (await project.cli(['delete', ids[1], '4'])).stdout,
      /Deleted 2 recordings\. Later ones have new numbers/,
    );
    const after = await project.json(['verify']);
    assert.deepEqual([after.json.results.map(({ id }) => id), after.exit], [[ids[0], ids[2], ids[4]], 0]);
    assert.ok(!project.read(`.seam/${dumpsOf(project)[0]}`).includes(ids[1]));
    assert.deepEqual((await project.json(['delete', '--method', 'src/price.js::price'])).json.ids, [ids[0], ids[2]]);
    await project.cli(['delete', '.seam', '--all']);
    assert.deepEqual(dumpsOf(project), []);
  });

  it('deletes nothing unless it is told exactly what', async () => {
    const project = await shop();
    for (const [words, exit] of [
      [[], 2],
      [['1', '9'], 2],
      [['1', '--all'], 2],
      [['--method', 'prize'], 1],
      [['--method', ''], 1],
    ]) {
      assert.equal((await project.cli(['delete', ...words])).exit, exit, `${words}`);
    }
    assert.equal((await listed(project)).length, 5);
  });

  it('loses nothing that a running app goes on to write', async () => {
    const project = new Project({
      'app.js': `const { execFileSync } = require('node:child_process');
        function note(n) { return n; }
        note(1);
        setTimeout(() => { execFileSync(process.execPath, [process.argv[2], 'delete', '1']); note(2); }, 100);`,
      'seam.config.json': { rules: [{ method: 'app.js::note' }] },
    });
    const { stderr, exit } = await project.record([
      'app.js',
      project.path('../node_modules/seam-agent/dist/cli/main.js'),
    ]);
    assert.equal(exit, 0, stderr);
    const { json } = await project.json(['replay', '--all']);
    assert.deepEqual(
      json.map(({ value, status }) => [value, status]),
      [[2, 'same']],
    );
  });
});
