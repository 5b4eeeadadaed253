import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { listed, passes } from './programs.mjs';

const SHOP = {
  'node_modules/db/index.js': `const fs = require('node:fs');
    exports.save = async (row) => { fs.appendFileSync('saved.txt', JSON.stringify(row)); return { id: 7 }; };
    exports.saveNow = (row) => { fs.appendFileSync('saved.txt', JSON.stringify(row)); return { id: 7 }; };`,
  'shop.mjs': `import db from 'db';
    export async function legacy(order) { const { id } = await db.save({ n: order.n }); return { id, at: Date.now(), total: order.n * 2 }; }
    export async function modern({ n }) { const saved = await db.save({ n }); return { id: saved.id, at: Date.now(), total: n > 5 ? 0 : n + n }; }
    export async function careless({ n }) { await db.save({ n: -1 }); }
    export const legacyNow = (n) => db.saveNow({ n }).id + n;
    export const modernNow = (n) => db.saveNow({ n }).id + Math.min(n, 5);
    let count = 0;
    export const counting = () => ++count;`,
};
const IMPORTS = "import * as shop from './shop.mjs';\n";

for (const preload of [false, true]) {
  describe(`verify, of calls recorded ${preload ? 'under' : 'without'} the preload`, { concurrency: 2 }, () => {
    it('holds a subject to every combination: results, errors and changed arguments', async () => {
      const ITEM = `class Item { constructor(name, days) { this.name = name; this.days = days; } isLate() { return this.days < 0; } }`;
      const { project } = await passes(
        `${ITEM}
        function age(item, by) { if (by < 0) throw new RangeError('backwards'); item.days -= by; return item.isLate() ? new Item('late', 0) : null; }
        const items = [new Item('tea', 1), new Item('jam', 5)];
        assert.equal(recordCombinations('age', age, [items, [-1, 0, 2]]), 6);
        assert.equal(items[0].days, 1);
        assert.equal((await verify('age', { subject: age })).passed, 6);
        assert.equal(await recordCombinations('wait', async (a, b) => a + b, [[1, 2], [3, 4]]), 4);`,
        { preload },
      );
      await passes(
        `${ITEM}
        registerType(Item);
        const told = [];
        const good = (item, by) => { if (by < 0) throw new RangeError('backwards'); item.days -= by; return item instanceof Item && item.isLate() ? new Item('late', 0) : null; };
        await verify('age', { subject: good, order: 'recorded', afterSubject: (id, [item]) => told.push(item.days), onSubjectError: (id, args, { name }) => told.push(name) });
        assert.deepEqual(told, ['RangeError', 1, -1, 'RangeError', 5, 3]);
        const pure = (item, by) => good(new Item(item.name, item.days), by);
        const { name, message, passed, failed } = await failure(verify('age', { subject: pure, maxMessages: 1 }));
        assert.deepEqual([name, passed, failed], ['VerificationError', 4, 2]);
        assert.match(message, /^verify\\('age'\\): 2 of 6 recordings failed.[^]*It left .*days in another state[^]*Debug it: npx seam-agent replay \\w+ --subject main.mjs::pure[^]*and 1 more[^]*seed: \\d+$/);
        await verify('age', { subject: pure, resultsOnly: true });
        await verify('age', { subject: pure, ignore: ['**.days'] });
        assert.equal((await failure(verify('age', { subject: () => 1, failFast: true }))).results.length, 1);
        const slow = (a, b) => new Promise((resolve) => setTimeout(resolve, 1, a + b + 0.1));
        assert.equal((await failure(verify('wait', { subject: slow }))).failed, 4);
        await verify('wait', { subject: slow, comparator: (recorded, actual) => Math.round(actual) === recorded });
        assert.match((await failure(verify('other', { subject: slow }))).message, /Verifying nothing is a failure/);`,
        { project },
      );
    });

    it('records, copies and compares a registered type through its encoding', () =>
      passes(
        `class Money { #cents; constructor(cents) { this.#cents = cents; } add(n) { this.#cents += n; return new Money(this.#cents * 2); } static centsOf(money) { return money.#cents; } }
        registerType(Money, { encode: Money.centsOf, decode: (cents) => new Money(cents) });
        recordCombinations('add', (money, n) => ({ doubled: money.add(n) }), [[new Money(5)], [1, 2]]);
        const statuses = async (subject) => (await verify('add', { subject }).catch((error) => error)).results.map(({ status }) => status).join();
        assert.equal(await statuses((money, n) => ({ doubled: money.add(n) })), 'same,same');
        assert.equal(await statuses((money) => ({ doubled: money.add(1) })), 'same,different');
        assert.equal(await statuses((money, n) => ({ doubled: new Money((Money.centsOf(money) + n) * 2) })), 'different,different');`,
        { preload },
      ));
  });
}

describe('verify', { concurrency: 2 }, () => {
  it('waits for a thenable that is no promise', () =>
    passes(`const lazy = (n) => ({ then: (resolve) => resolve(n * 2) });
      await recordCombinations('lazy', lazy, [[1]]);
      await verify('lazy', { subject: async (n) => n + n });
      assert.equal((await failure(verify('lazy', { subject: (n) => lazy(n + 1) }))).failed, 1);`));

  it('says incomplete, and never same, for what was not recorded without the preload', () =>
    passes(`class Secret { #n; constructor(n) { this.#n = n; } }
      recordCombinations('hidden', (n) => new Secret(n), [[1]]);
      recordCombinations('called', (rate) => rate(), [[() => 2]]);
      const [hidden] = (await failure(verify('hidden', { subject: () => new Secret(2) }))).results;
      const [called] = (await failure(verify('called', { subject: (rate) => rate() }))).results;
      assert.deepEqual([hidden.status, called.status], ['incomplete', 'incomplete']);
      assert.match(hidden.differences[0].message, /registerType/);`));

  it('impersonates the outside for a subject, also in a process with no preload', async () => {
    const { project } = await passes(
      `${IMPORTS}await recordCombinations('order', shop.legacy, [[{ n: 1 }, { n: 6 }]]);`,
      { files: SHOP, preload: true },
    );
    await passes(
      `${IMPORTS}await verify('order', { subject: shop.legacy });
      const { results } = await failure(verify('order', { subject: shop.modern }));
      assert.deepEqual(results.map(({ status }) => status), ['same', 'different']);
      await verify('order', { subject: shop.modern, comparator: (recorded, actual) => recorded.id === actual.id });
      assert.match((await failure(verify('order', { subject: shop.careless }))).message, /It called db.save with other arguments/);
      assert.match((await failure(verify('order', { subject: shop.modern.bind(null) }))).message, /must replay from its source/);`,
      { project },
    );
    assert.equal(project.read('saved.txt'), '{"n":1}{"n":6}');
  });
});

describe('a shadow', { concurrency: 2 }, () => {
  it('gives the old result, has side effects happen once, and keeps what differs', async () => {
    const { project, stderr } = await passes(
      `${IMPORTS}const order = (fresh) => seam('order', { old: shop.legacy, new: fresh, shadow: true });
      assert.deepEqual([(await order(shop.modern)({ n: 1 })).total, (await order(shop.modern)({ n: 6 })).total], [2, 12]);
      await order(shop.careless)({ n: 2 });
      await order(shop.counting)({ n: 3 });`,
      { files: SHOP, preload: true },
    );
    assert.equal(project.read('saved.txt'), '{"n":1}{"n":6}{"n":2}{"n":3}');
    const mismatches = (await listed(project)).map(({ mismatch }) => mismatch);
    assert.deepEqual(mismatches, [
      'It returned another value: result.total differs.',
      'It called db.save with other arguments.',
    ]);
    assert.match(stderr, /do not agree[\s\S]*its shadow could not be judged: It needs count/);
  });

  it('waits for the verdict and throws with callBoth, sync or async', () =>
    passes(
      `${IMPORTS}const told = [];
      const options = { shadow: true, callBoth: true, afterNew: (id, args, result) => told.push(result) };
      const now = seam('now', { old: shop.legacyNow, new: shop.modernNow, ...options });
      assert.equal(now(1), 8);
      assert.throws(() => now(6), /old returned 13\\n  new returned 12/);
      assert.deepEqual(told, [8, 12]);
      await assert.rejects(seam('later', { old: shop.legacy, new: shop.modern, ...options })({ n: 6 }), { name: 'ResultMismatchError' });`,
      { files: SHOP, preload: true },
    ));

  it('calls only old without the preload, and says so once', async () => {
    const { project, stderr } = await passes(
      `${IMPORTS}const now = seam('now', { old: shop.legacyNow, new: shop.modernNow, shadow: true });
      assert.deepEqual([now(6), now(7)], [13, 14]);`,
      { files: SHOP },
    );
    assert.equal(project.read('saved.txt'), '{"n":6}{"n":7}');
    assert.match(
      stderr,
      /^seam-agent: warning: the seam now: only old is called, because shadow needs the preload[^\n]*\n$/,
    );
  });
});
