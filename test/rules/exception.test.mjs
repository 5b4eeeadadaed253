import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exceptionTest } from '../../dist/agent/rules/exception.js';

const matching = (thrown, entries) => entries.filter((entry) => exceptionTest([entry])(thrown));

test('an error matches by name, class, base class, code and pattern', () => {
  class TooBig extends RangeError {}
  const error = Object.assign(new TooBig('Disk full'), { name: 'Quota', code: 11000 });
  const fitting = ['Quota', 'TooBig', 'RangeError', 'Error', '11000', '/disk/i', '*'];
  assert.deepEqual(matching(error, [...fitting, 'TypeError', '/disk/', 'Disk full']), fitting);
});

test('a list matches where any entry does, and an empty one never', () => {
  assert.equal(exceptionTest(['TypeError', '/b/'])(new Error('abc')), true);
  assert.equal(exceptionTest([])(new Error('abc')), false);
});

test('a global pattern matches every time', () => {
  const matches = exceptionTest(['/a/g']);
  assert.deepEqual([matches(new Error('a')), matches(new Error('a'))], [true, true]);
});

test('an abort matches by its name', () => {
  assert.deepEqual(matching(AbortSignal.abort().reason, ['AbortError', '/aborted/', 'TimeoutError']), [
    'AbortError',
    '/aborted/',
  ]);
});

test('what is thrown need not be an error', () => {
  assert.deepEqual(matching('gone', ['gone', '/go/', 'Error']), ['gone', '/go/']);
  assert.deepEqual(matching(undefined, ['undefined', '*']), ['*']);
  assert.deepEqual(matching({ __proto__: null, code: 'E_X' }, ['E_X', 'Object']), ['E_X']);
});

test('matching runs no getter and no proxy trap', () => {
  const runs = [];
  const spy = (target) => new Proxy(target, new Proxy({}, { get: (_, trap) => void runs.push(trap) }));
  class Sly extends Error {
    static get name() {
      return runs.push('static name');
    }
    get code() {
      return runs.push('code');
    }
  }
  const message = { toString: () => runs.push('toString') };
  const values = [new Sly(), spy(new Error()), Object.create(spy({})), { constructor: spy(Error), message }];
  assert.deepEqual(values.map(exceptionTest(['Sly', 'E_X', '/x/'])), [false, false, false, false]);
  assert.deepEqual(runs, []);
});
