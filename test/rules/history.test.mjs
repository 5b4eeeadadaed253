import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseSettings } from '../../dist/agent/config/parse.js';
import { ActiveRule } from '../../dist/agent/rules/active-rule.js';
import { Targets } from '../../dist/agent/rules/targets.js';

/** One thread's view of a rule. Calls are known by a number. */
function thread(keys, { memory = ActiveRule.allocate(), delayedStart = 0 } = {}) {
  const [rule] = parseSettings(JSON.stringify({ rules: [{ method: 'a.js::*', ...keys }] })).settings.rules;
  const kept = [];
  const held = [];
  const keep = (calls) => kept.push(...calls.map(({ n }) => n));
  const keeper = { isEnding: false, keep, hold: (release) => held.push(release), catchUp() {}, expect() {} };
  const active = new ActiveRule(rule, { kind: 'path', file: 'a.js', name: '*' }, delayedStart, memory);
  const targets = new Targets([active], keeper);
  const target = (name = 'f') => targets.ofFunction({ file: 'a.js' }, { names: [name], line: 1 })[0];
  const call = (n, matched = false, name = 'f') =>
    target(name).admit() && target(name).finish({ n, matched, outcome: matched ? 'threw' : 'returned' });
  const calls = (count, ...failing) => Array.from({ length: count }, (_, n) => call(n, failing.includes(n)));
  return { kept, keeper, target, call, calls, end: () => keep(held.flatMap((release) => release())) };
}

test('the first calls are those that began first, and an abandoned one gives up its place', () => {
  const target = thread({ history: 2 }).target();
  assert.deepEqual([target.admit(), target.admit(), target.admit()], [true, true, false]);
  target.abandon();
  assert.equal(target.admit(), true);
});

test('with an exception, the first calls that match are kept', () => {
  const { calls, kept, target } = thread({ history: 2, exception: '*' });
  calls(9, 3, 5, 7);
  assert.deepEqual(kept, [3, 5]);
  assert.equal(target().admit(), false);
});

test('a window is written at each match, and no call twice', () => {
  const { calls, kept, end } = thread({ history: -3, exception: '*' });
  calls(12, 4, 6);
  end();
  assert.deepEqual(kept, [2, 3, 4, 5, 6]);
});

test('a call that the end cuts off pushes no finished call out of the window', () => {
  const { calls, kept, keeper, target, end } = thread({ history: -2 });
  calls(5);
  target().admit();
  keeper.isEnding = true;
  target().finish({ n: 9, matched: false, outcome: 'unfinished' });
  end();
  assert.deepEqual(kept.sort(), [3, 4, 9]);
});

test('each function has its own history and concurrency', () => {
  const { target } = thread({ concurrency: 1 });
  assert.deepEqual([target('f').admit(), target('f').admit(), target('g').admit()], [true, false, true]);
});

test('exitOnException stops all of the rule, in every thread', () => {
  const memory = ActiveRule.allocate();
  const [first, second] = [0, 1].map(() => thread({ exception: '*', exitOnException: true }, { memory }));
  first.call(1, true, 'f');
  first.call(2, true, 'g');
  second.call(3, true, 'f');
  assert.deepEqual([first.kept, second.kept], [[1], []]);
});

test('threadsToRecord counts threads in the order in which they call', () => {
  const memory = ActiveRule.allocate();
  const threads = [0, 1, 2].map(() => thread({ threadsToRecord: 2 }, { memory }));
  for (const i of [2, 2, 0, 1]) threads[i].call(i);
  assert.deepEqual(
    threads.map(({ kept }) => kept),
    [[0], [], [2, 2]],
  );
});

test('nothing is recorded before delayedStart', () => {
  assert.equal(thread({}, { delayedStart: 1e9 }).target().admit(), false);
});
