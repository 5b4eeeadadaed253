import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Project } from '../support/project.mjs';

async function recorded(impersonate) {
  const project = new Project({
    'seam.config.json': { rules: [{ method: 'app.cjs::price', impersonate }] },
    'lib/cache.cjs': `
      class Cache { get(key, options) { return key.length * 10; } }
      class LruCache extends Cache { async fetch(key) { return key.length * 100; } }
      module.exports = new LruCache();`,
    'app.cjs': `
      const cache = require('./lib/cache.cjs');
      const lookUp = async (sku) => cache.get(sku, { ttl: 5 }) + (await cache.fetch(sku));
      async function price(sku) { return 1 + (await lookUp(sku)); }
      price('tea');`,
  });
  await project.record(['app.cjs']);
  return project;
}

const replayed = async (project) => (await project.json(['replay', '1'])).json;

describe('impersonate', { concurrency: 2 }, () => {
  for (const [impersonate, value] of [
    [[], 1],
    ['lib/**', 331],
    ['./lib/cache.cjs::Cache.get', 31],
    [['Cache'], 331],
    [[{ extends: 'Cache', method: 'fet*' }], 301],
  ]) {
    test(`${JSON.stringify(impersonate)} decides which edited functions run in replay`, async () => {
      const project = await recorded(impersonate);
      project.edit('lib/cache.cjs', '* 10;', '* 0;');
      project.edit('lib/cache.cjs', '* 100;', '* 0;');
      assert.equal((await replayed(project)).value, value);
    });
  }

  test('check points out an entry that names no function', async () => {
    const { stdout } = await (await recorded('lib/cache.cjs::Cache.gte')).cli(['check']);
    assert.match(stdout, /warning: impersonate: there is no function Cache.gte .* Nearest: lib\/cache.cjs::Cache.get/);
  });

  test('with args, only those parts of the arguments must be as recorded', async () => {
    const project = await recorded({ baseClass: 'Cache', args: ['key'] });
    project.edit('app.cjs', 'ttl: 5', 'ttl: 6');
    assert.equal((await replayed(project)).status, 'same');
    project.edit('app.cjs', 'get(sku', `get('other'`);
    assert.equal((await replayed(project)).differences[0].kind, 'arguments');
  });

  test('with fallback, another call gets the latest answer, and the report says so', async () => {
    const project = await recorded([{ method: 'Cache.get', fallback: true }]);
    project.edit('app.cjs', 'get(sku', `get('other'`);
    const { value, notes } = await replayed(project);
    assert.equal(value, 331);
    assert.match(notes.join(), /got the latest recorded answer/);
  });
});
