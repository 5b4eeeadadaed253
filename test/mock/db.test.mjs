import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { runMock, stopAll, TRAP, TRAP_ROUTE } from './support.mjs';

const mockFile = (db, more = '') => `module.exports = { routes: { ${TRAP_ROUTE}, ${more} }, db: ${db} };`;
const DB = `{
  'users|25': [{ 'id|+1': 1, name: '@first', 'age|+1': 20, 'role|+1': ['admin', 'guest'] }],
  posts: [{ id: 1, userId: 2, title: '@name', tags: ['a', 'b'], meta: { stars: 10 } }, { id: 2, userId: 3, title: 'Tea', meta: { stars: 9 } }],
  '/api/profile': { theme: 'dark' },
}`;

describe('REST resources over db', () => {
  let mock;
  const ids = async (path) => (await mock.ask(path)).json.map(({ id }) => id);
  before(async () => {
    mock = await runMock(
      new Project({ 'seam.mock.js': mockFile(DB), 'db.json': { 'a|2': [{ id: 'x', text: TRAP }] } }),
    );
  });
  after(stopAll);

  it('pages', async () => {
    const { json, headers } = await mock.ask('/users?_page=2&_limit=3');
    assert.deepEqual([json.map(({ id }) => id), headers['x-total-count']], [[4, 5, 6], '25']);
    assert.match(headers.link, /<\?_page=3&_limit=3>; rel="next", <\?_page=9&_limit=3>; rel="last"/);
    assert.deepEqual(await ids('/users?page=3'), [21, 22, 23, 24, 25]);
    assert.deepEqual(await ids('/users?_start=1&_end=3'), [2, 3]);
    assert.deepEqual(await ids('/users?_page=99'), []);
    assert.equal((await mock.ask('/users?_page=0')).status, 400);
  });

  it('filters and sorts', async () => {
    assert.deepEqual(await ids('/users?role=guest&age_lt=25&cache=1'), [2, 4]);
    assert.deepEqual(await ids('/users?id=3&id=10&_sort=id&_order=desc'), [10, 3]);
    assert.deepEqual(await ids('/users?_sort=role,-age&_limit=2&id_ne=25'), [23, 21]);
    assert.deepEqual([await ids('/posts?meta.stars_gte=10'), await ids('/posts?tags=b')], [[1], [1]]);
    assert.deepEqual(
      [await ids('/posts?q=tEA'), await ids('/posts?title_like=ea'), await ids('/users/3/posts')],
      [[2], [2], [2]],
    );
  });

  it('creates, reads, replaces, changes and deletes', async () => {
    const made = await mock.ask('/posts', { json: { title: TRAP } });
    assert.deepEqual([made.status, made.headers.location, made.json], [201, '/posts/3', { id: 3, title: TRAP }]);
    assert.deepEqual((await mock.ask('/posts/3', { method: 'PATCH', json: { id: 9, a: 1 } })).json, {
      id: 3,
      title: TRAP,
      a: 1,
    });
    assert.deepEqual((await mock.ask('/posts/3', { method: 'PUT', json: { b: 2 } })).json, { id: 3, b: 2 });
    assert.equal((await mock.ask('/posts/3', { method: 'DELETE' })).status, 200);
    assert.equal((await mock.ask('/posts/3')).status, 404);
    assert.equal((await mock.ask('/posts/1')).json.title, '@name');
    assert.deepEqual((await mock.ask('/api/profile', { method: 'PATCH', json: { size: 2 } })).json, {
      theme: 'dark',
      size: 2,
    });
  });

  it('refuses what does not fit, and takes any key as data', async () => {
    const statusOf = async (...request) => (await mock.ask(...request)).status;
    assert.deepEqual(
      [await statusOf('/posts', { json: { id: '1' } }), await statusOf('/posts', { json: [1] })],
      [409, 400],
    );
    assert.deepEqual([await statusOf('/posts', { method: 'DELETE' }), await statusOf('/constructor')], [405, 404]);
    const body = '{"__proto__":{"evaluated":1},"title":{"toString":1}}';
    assert.equal(
      await statusOf('/posts/2', { method: 'PATCH', body, headers: { 'content-type': 'application/json' } }),
      200,
    );
    assert.equal(await statusOf('/posts?_sort=title&title=x&constructor.name=Object'), 200);
    assert.deepEqual((await mock.ask('/evaluated')).json, { evaluated: false });
  });

  it('keeps changes until db itself is edited, and takes a file as plain data', async () => {
    await mock.ask('/users/1', { method: 'DELETE' });
    await mock.saved({ 'seam.mock.js': mockFile(DB, `'/b': 'b'`) });
    assert.deepEqual(await ids('/users?_limit=1'), [2]);
    await mock.saved({ 'seam.mock.js': mockFile(`'db.json'`) });
    assert.deepEqual((await mock.ask('/a%7C2/x')).json, { id: 'x', text: TRAP });
    assert.deepEqual((await mock.ask('/evaluated')).json, { evaluated: false });
  });
});
