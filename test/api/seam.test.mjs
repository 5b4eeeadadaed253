import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Project } from '../support/project.mjs';
import { listed, passes } from './programs.mjs';

for (const preload of [false, true]) {
  describe(`a seam ${preload ? 'under' : 'without'} the preload`, { concurrency: 2 }, () => {
    it('calls new if there is one, keeps this, name and length, and records nothing', async () => {
      const { project } = await passes(
        `function old(a, b) { return ['old', this, a]; }
        const promise = Promise.resolve(1);
        assert.deepEqual(seam('a', { old }).call('self', 1), ['old', 'self', 1]);
        assert.equal(seam('a', { old, new: () => promise })(), promise);
        assert.equal(seam('a', { old, new: () => 'new', callBoth: true, disable: true })()[0], 'old');
        assert.deepEqual([seam('a', { old }).name, seam('a', { old }).length], ['old', 2]);`,
        { preload },
      );
      assert.deepEqual(await listed(project), []);
    });

    it('records old, sync or async, with its secrets masked', async () => {
      const { project } = await passes(
        `const old = (user) => { if (!user) throw new RangeError('nobody'); return user.name; };
        const greet = seam('greet', { old, new: () => assert.fail(), recordCalls: true });
        assert.equal(greet({ name: 'Ada', password: 'hunter2-hunter2' }), 'Ada');
        assert.throws(() => greet(), RangeError);
        const later = seam('later', { old: async (n) => { await 0; if (n) return n; throw new Error('zero'); }, recordCalls: true });
        assert.equal(await later(1), 1);
        await assert.rejects(later(0), /zero/);`,
        { preload },
      );
      const outcomes = (await listed(project)).map(({ method, outcome }) => `${method} ${outcome}`);
      assert.deepEqual(outcomes, [
        'seam::greet returned',
        'seam::greet threw',
        'seam::later returned',
        'seam::later threw',
      ]);
      assert.match((await project.cli(['show', '1'])).stdout, /name: 'Ada', password: '(?!hunter2)/);
      const { json } = await project.json(['verify']);
      assert.deepEqual([...new Set(json.results.map(({ status }) => status))], [preload ? 'same' : 'incomplete']);
      project.write({ 'next.js': 'exports.greet = (user) => user?.name;' });
      const other = await project.json(['verify', '--method', 'greet', '--subject', 'next.js::greet']);
      assert.deepEqual(
        other.json.results.map(({ status }) => status),
        ['same', 'different'],
      );
    });

    it('compares both, and keeps each mismatch', async () => {
      const { project, stderr } = await passes(
        `const old = (n) => ({ total: n * 2, at: new Date(0) });
        const fresh = (n) => ({ total: n > 5 ? 0 : n + n, at: new Date(0) });
        const both = (more) => seam('price', { old, new: fresh, callBoth: true, ...more });
        assert.equal(both()(2).total, 4);
        assert.throws(() => both()(6), ({ name, message, args, old }) => {
          assert.deepEqual([name, args, old.value.total], ['ResultMismatchError', [6], 12]);
          assert.equal(message.replace(/show r\\w+/, 'show ID'), [
            'The old and new functions of the seam "price" do not agree. They differ in result.total.',
            '  arguments: 6',
            '  old returned { total: 12, at: 1970-01-01T00:00:00.000Z }',
            '  new returned { total: 0, at: 1970-01-01T00:00:00.000Z }',
            'The call is kept: \`npx seam-agent show ID\` shows it, and verify runs it again.',
            'If the difference does not matter, set comparator or ignore. To go on with the old result, set returnOldOnResultMismatch.',
          ].join('\\n'));
          return true;
        });
        assert.equal(both({ raiseOnResultMismatch: false })(7).total, 0);
        assert.equal(both({ returnOldOnResultMismatch: true })(8).total, 16);
        assert.equal(both({ comparator: (a, b) => a.total > b.total })(9).total, 0);
        assert.equal(both({ ignore: ['total'] })(9).total, 0);
        const thrower = (message) => async () => { throw new RangeError(message); };
        await assert.rejects(seam('fails', { old: thrower('a'), new: thrower('a'), callBoth: true })(), RangeError);
        await assert.rejects(seam('fails', { old: async () => 1, new: thrower('b'), callBoth: true })(), /new threw RangeError: b/);
        assert.equal((await failure(verify('price'))).failed, 3);
        assert.equal((await verify('price', { subject: old })).passed, 3);`,
        { preload },
      );
      const mismatches = (await listed(project)).map(({ mismatch }) => mismatch.slice(0, 23));
      assert.deepEqual(mismatches, [...Array(3).fill('new returned { total: 0'), 'new threw RangeError: b']);
      assert.equal(stderr.match(/warning: The old and new functions/g).length, 2);
    });
  });
}

describe('a seam', { concurrency: 2 }, () => {
  it('falls back on old, but not for an expected error, and tells its hooks', () =>
    passes(`const told = [];
      const hooks = Object.fromEntries(['afterOld', 'afterNew', 'onOldError', 'onNewError'].map((name) =>
        [name, (id, args, outcome) => told.push([name, id, args[0], outcome?.name ?? outcome].join(' '))]));
      const risky = (n) => { if (n === 1) throw new TypeError('bug'); if (n === 2) throw new RangeError('meant'); return 'new'; };
      const options = { ...hooks, old: () => 'old', fallbackOnError: true, expectedErrorTypes: [RangeError] };
      const safe = seam('s', { ...options, new: risky });
      assert.deepEqual([safe(0), safe(1)], ['new', 'old']);
      assert.throws(() => safe(2), RangeError);
      assert.deepEqual(told, ['afterNew s 0 new', 'onNewError s 1 TypeError', 'afterOld s 1 old']);
      assert.equal(await seam('s', { ...options, new: async (n) => risky(n) })(1), 'old');
      assert.equal(seam('s', { old: () => 1, afterOld() { throw new Error('a bad hook'); } })(), 1);`));

  it('gives each function its own copy with dupArgs, classes and cycles included', () =>
    passes(`class Cart { items = new Map([['a', [1]]]); self = this; add() { return this.items.get('a').push(2); } }
      const add = (cart) => cart.self === cart && cart.add();
      assert.throws(() => seam('d', { old: add, new: add, callBoth: true })(new Cart()), /do not agree/);
      const cart = new Cart();
      assert.equal(seam('d', { old: add, new: add, callBoth: true, dupArgs: true })(cart), 2);
      assert.deepEqual(cart.items.get('a'), [1]);`));

  it('compares private fields by what an object shows of them', () =>
    passes(`class Money { #cents; constructor(cents) { this.#cents = cents; } get cents() { return this.#cents; } }
      const both = (a, b) => seam('m', { old: () => a, new: () => b, callBoth: true })();
      both([new Money(1), new URL('http://a/')], [new Money(1), new URL('http://a/')]);
      assert.throws(() => both(new Money(1), new Money(2)), /old returned Money { cents: 1 }/);
      assert.throws(() => both(new URL('http://a/'), new URL('http://b/')), /do not agree/);`));

  it('takes options from configure, the call and the environment, in that order', async () => {
    const { project, stderr } = await passes(
      `const options = { old: () => 'old', new: () => 'new' };
      const plain = seam('o', options);
      configure({ callBoth: true });
      assert.throws(plain, /do not agree/);
      assert.equal(seam('o', { ...options, fallbackOnError: true })(), 'new');
      assert.equal(seam('o', { old: options.old })(), 'old');
      reset();
      assert.equal(plain(), 'new');
      process.env.SEAM_RECORD_CALLS = 'true';
      assert.deepEqual([plain(), seam('o', { ...options, callBoth: true })()], ['old', 'old']);
      process.env.SEAM_CALL_BOTH = '1';
      assert.equal(plain(), 'old');`,
      { env: { SEAM_LOG_LEVEL: 'debug', SEAM_LOG_FILE: 'seams.log', SEAM_DUP_ARGS: 'maybe' } },
    );
    const log = project.read('seams.log');
    assert.match(
      log,
      /SEAM_DUP_ARGS is left out: it must be true or false, not "maybe"[\s\S]*debug: the seam o recorded r\w+[\s\S]*variables are at odds/,
    );
    assert.deepEqual([stderr, (await listed(project)).length], ['', 3]);
  });

  it('refuses options that are wrong or at odds, and names the mend', () =>
    passes(`const old = () => {};
      for (const [options, message] of [
        [{ old, new: old, recordCalls: true, callBoth: true }, 'recordCalls and callBoth cannot both be set: recordCalls calls only old, and callBoth always calls both. Keep one.'],
        [{ old, callBoth: true }, 'callBoth needs new, the function that is to replace old.'],
        [{ new: old }, 'old is missing. It is the function that does the work today.'],
        [{ old, recordCall: true }, 'unknown option recordCall: did you mean recordCalls?'],
        [{ old, dupArgs: 'yes' }, 'dupArgs must be true or false, not "yes".'],
        [{ old, raiseOnResultMismatch: true, returnOldOnResultMismatch: true }, 'raiseOnResultMismatch and returnOldOnResultMismatch cannot both be true: a mismatch either throws or returns. Keep one.'],
      ]) assert.throws(() => seam('x', options), { name: 'SeamOptionsError', message: "seam('x'): " + message });
      assert.throws(() => configure({ shadow: true, fallbackOnError: true }), /configure: shadow and fallbackOnError/);
      assert.throws(() => seam({ old }), /seam takes an id first/);`));

  it('goes on where it cannot record', async () => {
    const { stderr } = await passes(`assert.equal(seam('w', { old: () => 1, recordCalls: true })(), 1);`, {
      files: { '.seam': 'a file' },
    });
    assert.match(stderr, /warning: cannot write to .*\.seam, so recordings are lost/);
  });

  it('goes on a method of an object, and comes off again', () =>
    passes(`class Till { rate = 2; price(n) { return n * this.rate; } next(n) { return n + this.rate; } }
      const till = new Till();
      const undo = seamMethod(till, 'price', { new: 'next', callBoth: true });
      assert.equal(till.price(2), 4);
      assert.throws(() => till.price(3), /seam "price"/);
      undo();
      assert.deepEqual([till.price(3), Object.hasOwn(till, 'price')], [6, false]);`));

  for (const experimentalDecorators of [false, true]) {
    it(`is typed, loads as CommonJS, and decorates${experimentalDecorators ? ' with experimentalDecorators' : ''}`, async () => {
      const compilerOptions = {
        strict: true,
        target: 'es2022',
        module: 'node20',
        types: ['node'],
        experimentalDecorators,
      };
      const project = new Project({
        'tsconfig.json': { compilerOptions, files: ['main.ts'] },
        'main.ts': `import { Seam, recordCombinations, seam, verify } from 'seam-agent/api';
          class Till {
            rate = 2;
            @Seam('price', { new: 'next', callBoth: true, returnOldOnResultMismatch: true })
            price(n: number): number { return n * this.rate; }
            next(n: number): number { return n + this.rate; }
          }
          const twice = seam('twice', { old: (n: number) => n * 2, new: (n) => n + n });
          // @ts-expect-error: it takes a number
          twice('1');
          const count: number = recordCombinations('twice', twice, [[1, 2]]);
          verify('twice').then(({ passed }) => console.log(new Till().price(3), count, passed));`,
      });
      const built = await project.node([project.path('../node_modules/typescript/bin/tsc')]);
      assert.deepEqual([built.stdout, built.exit], ['', 0]);
      const { stdout, stderr } = await project.node(['main.js']);
      assert.equal(stdout, '6 2 2\n', stderr);
    });
  }
});
