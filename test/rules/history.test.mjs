import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseSettings } from '../../dist/agent/config/parse.js';
import { ActiveRule } from '../../dist/agent/rules/active-rule.js';
import { Targets } from '../../dist/agent/rules/targets.js';
import { memoryOf, Windows } from '../../dist/agent/rules/windows.js';

/** One thread's view of a rule. Calls are known by a number, which is also how long they take. */
function thread(keys, { memory = ActiveRule.allocate(), delayedStart = 0, memoryBytes = 1e9 } = {}) {
  const [rule] = parseSettings(JSON.stringify({ rules: [{ method: 'a.js::*', ...keys }] })).settings.rules;
  const kept = [];
  const held = [];
  const keep = (calls) => kept.push(...calls.map(({ n }) => n));
  const keeper = {
    isEnding: false,
    diskBytes: 1e9,
    windows: new Windows(
      () => memoryBytes,
      ({ tally }) => tally.add('memoryBytes'),
    ),
    keep,
    hold: (window) => held.push(window),
    drop: ({ tally }, reason) => tally.add(reason),
    catchUp() {},
    expect() {},
  };
  const active = new ActiveRule(rule, { kind: 'path', file: 'a.js', name: '*' }, delayedStart, memory);
  const targets = new Targets([active], keeper);
  const target = (name = 'f') => targets.ofFunction({ file: 'a.js' }, { names: [name], line: 1 })[0];
  const call = (n, matched = false, name = 'f') =>
    target(name).admit() &&
    target(name).finish({ n, matched, bytes: 100, durationMs: n, outcome: matched ? 'threw' : 'returned' });
  const calls = (count, ...failing) => Array.from({ length: count }, (_, n) => call(n, failing.includes(n)));
  const end = () => keep(held.flatMap((window) => window.empty()));
  return { kept, keeper, target, call, calls, end, tally: active.tally };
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

test('a slow call matches, beside one that throws', () => {
  for (const [history, expected] of [
    [10, [1, 6, 7]],
    [-2, [0, 1, 5, 6, 7]],
  ]) {
    const { calls, kept } = thread({ history, slowerThanMs: 5, exception: '*' });
    calls(8, 1);
    assert.deepEqual(kept, expected);
  }
});

test('sampleRate records about that share of the calls', () => {
  const counts = [0, '25%', 1].map((sampleRate) => {
    const { calls, kept } = thread({ sampleRate, history: 1e6 });
    calls(10_000);
    return kept.length;
  });
  assert.deepEqual([counts[0], Math.round(counts[1] / 2500), counts[2]], [0, 1, 10_000]);
});

test('perMinute is shared by the threads, and what it refuses is counted', () => {
  const memory = ActiveRule.allocate();
  const [first, second] = [0, 1].map(() => thread({ perMinute: 3 }, { memory }));
  first.calls(2);
  second.calls(4);
  assert.deepEqual([first.kept, second.kept], [[0, 1], [0]]);
  assert.deepEqual([first.tally.get('seen'), first.tally.get('perMinute')], [6, 3]);
});

test('with an exception, perMinute counts what is kept, and spares the call that matched', () => {
  const { calls, kept } = thread({ perMinute: 4, history: -3, exception: '*' });
  calls(30, 10, 20, 25);
  assert.deepEqual(kept, [8, 9, 10, 20]);
});

test("a busy function's window gives way to memoryBytes, and a quiet one's does not", () => {
  const { call, kept, end, tally } = thread({ history: -100 }, { memoryBytes: memoryOf({ bytes: 100 }) * 5 });
  for (let n = 0; n < 10; n++) call(n, false, 'busy');
  call(99, false, 'quiet');
  end();
  assert.deepEqual([kept, tally.get('memoryBytes')], [[6, 7, 8, 9, 99], 6]);
});
