import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { madeUp, ref, source, writeDump } from '../dump/made-up.mjs';
import { bin, cleanEnv, Project } from '../support/project.mjs';

const error = { name: 'TypeError', message: 'no price' };

function projectWith(recordings, files) {
  const project = new Project(files);
  for (const recording of recordings) writeDump(project.path('.seam'), [recording]);
  return project;
}

test('list numbers the recordings of all dumps in the order in which they started', async () => {
  const project = projectWith([madeUp(2, { summary: { outcome: 'threw', error } }), madeUp(1)]);
  const common = { method: 'src/orders.js::checkout', durationMs: 3.25, pid: 4242, threadId: 0 };
  assert.deepEqual((await project.json(['list'])).json, [
    { index: 1, id: 'id-0001', startedAt: '2026-01-02T03:04:05.001Z', outcome: 'returned', ...common },
    {
      index: 2,
      id: 'id-0002',
      startedAt: '2026-01-02T03:04:05.002Z',
      outcome: 'threw',
      error,
      cause: error,
      ...common,
    },
  ]);
  assert.deepEqual(await project.cli(['list']), {
    exit: 0,
    stderr: '',
    stdout: `\
#  id       started (UTC)              took  method                   outcome
1  id-0001  2026-01-02 03:04:05.001  3.3 ms  src/orders.js::checkout  returned
2  id-0002  2026-01-02 03:04:05.002  3.3 ms  src/orders.js::checkout  threw TypeError: no price
`,
  });
});

test('with nothing recorded, list gives an empty array', async () => {
  const project = new Project({ 'other/notes.txt': '' });
  for (const args of [['list'], ['list', 'other'], ['replay', '--all']]) {
    const { json, exit } = await project.json(args);
    assert.deepEqual([json, exit], [[], 0]);
  }
});

test('the rule file says where the dumps are, from any folder under the root', async () => {
  const config = { rules: [{ method: 'a.js::f' }], recordDumpLocation: 'var/dumps' };
  const project = new Project({ 'seam.config.json': config, 'src/a.js': '' });
  writeDump(project.path('var/dumps'), [madeUp(1)]);
  assert.equal((await project.json(['list'], { cwd: project.path('src') })).json.length, 1);
});

test('a bad rule file stops only a command that needs it to find the dumps', async () => {
  const project = projectWith([madeUp(1)], { 'seam.config.json': '{ "rules": 3' });
  const given = await project.json(['list', '.seam']);
  assert.deepEqual([given.json.length, given.exit], [1, 0]);
  const unnamed = await project.cli(['list']);
  assert.equal(unnamed.exit, 2);
  assert.match(unnamed.stderr, /seam\.config\.json:1:.*name a dump or a folder/s);
});

test('a bad dump is a warning beside intact recordings, and an error alone', async () => {
  const project = projectWith([madeUp(1)], { '.seam/notes.seam': 'these are notes' });
  const beside = await project.json(['list']);
  assert.deepEqual([beside.json.length, beside.exit], [1, 0]);
  assert.match(beside.stderr, /notes\.seam is not a seam-agent dump\n.*going on with 1 intact recording\n$/);
  const alone = await project.json(['list', '.seam/notes.seam']);
  assert.equal(alone.exit, 2);
  assert.match(alone.stderr, /^seam-agent: \S+notes\.seam is not a seam-agent dump\n$/);
  assert.equal(alone.json.error.name, 'DumpError');
});

test('show gives all parts of a recording, by number, id or the beginning of an id', async () => {
  const frame = (name, line, parent) => ({ name, module: 0, file: 'src/orders.js', line, parent, event: 0 });
  const body = {
    things: [
      { kind: 'function', type: 'checkout' },
      { kind: 'object', type: 'Shop', whole: true, props: [['open', true]] },
      {
        kind: 'scope',
        code: { module: 0, index: 0 },
        props: [
          ['sold', 1],
          ['rate', 0.2],
          ['checkout', ref(0)],
        ],
      },
      { kind: 'promise' },
      {
        kind: 'error',
        type: 'TypeError',
        props: [['message', 'no price', 1]],
        stack: 'TypeError\n    at price (/srv/node_modules/prices/o.js:9:71)',
      },
    ],
    root: { how: 'call', target: ref(0), self: ref(1), args: ['book', 2] },
    frames: [frame('checkout', 3, -1), frame('price', 9, 0), frame('price', 9, 0), frame('tax', 12, 0)],
    events: [
      { type: 'call', op: 'call', name: 'db.find', args: ['book'], frame: 1, line: 10, at: 0.5 },
      { type: 'return', call: 0, value: ref(3), at: 0.6 },
      { type: 'settle', promise: 3, value: null, at: 2 },
    ],
    finals: [
      [
        2,
        {
          props: [
            ['sold', 2],
            ['rate', 0.2],
          ],
        },
      ],
    ],
    result: ref(4),
  };
  const project = projectWith([madeUp(1, { summary: { outcome: 'threw', error }, body })]);
  const expected = `\
#1 src/orders.js::checkout  id-0001
Started 2026-01-02 03:04:05.001 UTC, took 3.3 ms
Process 4242, thread 0, Node v22.0.0, UTC, en-US

Cause
  TypeError: no price
  Stack:
    at price (node_modules/prices/o.js:9)
  A failure arose in the package prices. To record its code too, add "include": ["prices"] to the rule file.

Arguments
  1: 'book'
  2: 2

this
  Shop { open: true }

Variables read
  sold = 1
  rate = 0.2

Call tree
  checkout  src/orders.js:3
    price ×2  src/orders.js:9
    tax  src/orders.js:12

Outside calls
     0.5 ms  db.find('book') → Promise  src/orders.js:10
     2.0 ms  db.find(…) resolved to null

Left changed
  sold = 2

Outcome
  threw [TypeError: no price]
`;
  for (const args of [['1'], ['.seam', 'id-0001'], ['id-0']]) {
    assert.equal((await project.cli(['show', ...args])).stdout, expected);
  }
  const { json } = await project.json(['show', '1']);
  assert.deepEqual([json.arguments, json.error, json.callTree.length], [["'book'", '2'], error, 4]);
});

test("a recording of the first release gets its cause's place from its stack, on whatever system it was made", async () => {
  const sources = [{ ...source, code: 'function checkout() {\n  return price();\n}' }];
  for (const file of ['/srv/my shop/src/orders.js', 'C:\\shop\\src\\orders.js', 'file:///C:/shop/src/orders.js']) {
    const stack = `TypeError: no price\n    at checkout (${file}:2:148)`;
    const events = [{ type: 'call', op: 'call', name: 'log', args: [JSON.stringify(stack)], frame: 0, line: 2, at: 0 }];
    const body = { things: [{ kind: 'error', type: 'TypeError', stack }], events, result: ref(0) };
    const project = projectWith([madeUp(1, { summary: { outcome: 'threw', error }, body, sources })]);
    assert.deepEqual((await project.json(['list'])).json[0].cause, { ...error, file: 'src/orders.js', line: 2 });
    const { stdout } = await project.cli(['show', 'last']);
    assert.match(stdout, /^Cause\n {2}TypeError: no price\n {2}at src\/orders\.js:2\n {4}2 \| return price\(\);\n\n/m);
    assert.match(stdout, /log\(.*at checkout \(src\/orders\.js:2\)/);
  }
});

test('recorded text cannot act on the terminal', async () => {
  const evil = '\x1b[2J\x1b]0;title\x07\x9b1m\r\u202e';
  const summary = { id: evil, method: evil, outcome: 'threw', error: { name: evil, message: evil }, cut: evil };
  Object.assign(summary, { traceId: evil, cause: { ...summary.error, file: evil, line: evil, package: evil } });
  const body = {
    node: evil,
    things: [{ kind: 'error', type: evil, props: [[evil, evil]], stack: `\n    at ${evil}` }],
    frames: [{ name: evil, file: evil, line: 1, parent: -1 }],
    events: [{ type: 'call', op: 'call', name: evil, args: [evil], frame: 0, line: 1, at: 0 }],
    result: ref(0),
  };
  const project = projectWith([madeUp(1, { summary, body })]);
  for (const args of [['list'], ['show', '1'], ['list', '--json'], ['show', '1', '--json']]) {
    const { stdout } = await project.cli(args);
    assert.ok(stdout.includes('title'));
    for (const character of '\x1b\x07\x9b\r\u202e') assert.ok(!stdout.includes(character), args.join(' '));
  }
  assert.equal((await project.json(['list'])).json[0].method, evil);
});

test('a long list reaches a pipe whole, and a pipe that closes early gets no complaint', async () => {
  const project = new Project();
  writeDump(
    project.path('.seam'),
    Array.from({ length: 10_000 }, (_, i) => madeUp(i)),
  );
  assert.equal((await project.json(['list'])).json.length, 10_000);

  const child = spawn(process.execPath, [bin, 'list'], { cwd: project.root, env: cleanEnv });
  child.stdout.once('data', () => child.stdout.destroy());
  const [stderr, [exit]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  assert.deepEqual([stderr, exit], ['', 0]);
});
