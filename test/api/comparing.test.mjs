import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, it } from 'node:test';
import { passes } from './programs.mjs';

const BOTH = "const both = (old, fresh, more) => seam('s', { old, new: fresh, callBoth: true, ...more });\n";

describe('callBoth', { concurrency: 2 }, () => {
  it('holds new to what old returned, though new then changes that object', async () => {
    await passes(`${BOTH}
      const set = (total) => (order) => Object.assign(order, { total });
      assert.throws(() => both(set(1), set(2))({}), /differ in result.total/);
      assert.equal(both(set(1), set(1))({}).total, 1);`);
  });

  it('compares the copies of the arguments, where neither function returns anything', async () => {
    await passes(`${BOTH}
      const take = (n) => (cart) => { cart.left -= n; };
      assert.throws(() => both(take(1), take(2), { dupArgs: true })({ left: 5 }), /differ in arguments\\[0\\].left/);
      assert.equal(both(take(1), take(1), { dupArgs: true })({ left: 5 }), undefined);`);
  });

  it('gives the old result and warns, where a value hides what it holds', async () => {
    const { stderr } = await passes(`${BOTH}
      assert.deepEqual([...both(() => [1].values(), () => [2].values())()], [1]);
      assert.deepEqual([...both(function* () { yield 1; }, function* () { yield 1; })()], [1]);
      assert.equal(await both(() => ({ later: Promise.resolve(1) }), () => ({ later: Promise.resolve(2) }))().later, 1);`);
    assert.deepEqual(stderr.match(/(?<=This )[\w ]+(?= does not show)/g), ['Array Iterator', 'Generator', 'Promise']);
  });

  it('takes the plain objects of another realm for plain objects', async () => {
    await passes(`${BOTH}import { runInNewContext } from 'node:vm';
      assert.equal(both(() => ({ list: [1] }), () => runInNewContext('({ list: [1] })'))().list[0], 1);
      assert.throws(() => both(() => ({}), () => runInNewContext('new (class Object {})'))(), /do not agree/);`);
  });
});

for (const preload of [false, true]) {
  it(`a seam ${preload ? 'under' : 'without'} the preload knows a secret by its parameter`, async () => {
    const { project, stderr } = await passes(
      `const words = ['aa', 'bb', 'cc'].map((end) => ['Hun', 'ter2-', end].join(''));
      function old(user, password) { return password.length; }
      seam('a', { old, recordCalls: true })('ann', words[0]);
      seam('b', { old, new: () => 0, callBoth: true, raiseOnResultMismatch: false })('ann', words[1]);
      seam('c', { old, new(user, password) { throw new Error('refused ' + password); }, fallbackOnError: true })('ann', words[2]);`,
      { preload },
    );
    const dumps = fs.readdirSync(project.path('.seam')).filter((name) => name.endsWith('.seam'));
    assert.match(stderr, /do not agree[\s\S]*falls back/);
    assert.doesNotMatch(stderr, /Hunter2/);
    assert.notEqual(dumps.length, 0);
    for (const name of dumps) assert.doesNotMatch(fs.readFileSync(project.path(`.seam/${name}`), 'latin1'), /Hunter2/);
  });
}

it('verify tells a subject with no name from others on its line', async () => {
  await passes(
    `const check = async (id, old, subject) => { seam(id, { old, recordCalls: true })(2); return verify(id, { subject }); };
    assert.equal((await check('a', (n) => n + 0 * Date.now(), (n) => 0 * Date.now() + n)).passed, 1);
    assert.equal((await failure(check('b', (n) => n + 0 * Date.now(), (n) => 0 * Date.now() - n))).results[0].status, 'different');`,
    { preload: true },
  );
});
