import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NO_ITEMS, shopAfter, TRACE } from './shop.mjs';

const project = await shopAfter(['/orders/1', '/orders/7', '/invoices/8', '/pay/ten', '/down', '/orders/1']);
const printed = async (args, options) => (await project.cli(args, options)).stdout;
const numbers = async (...flags) => (await project.json(['list', ...flags])).json.map(({ index }) => index);
const cause = { name: 'TypeError', message: NO_ITEMS, file: 'src/orders.js', line: 4 };

test('list, show and replay give the cause, whether the handler caught it or not', async () => {
  const list = await printed(['list']);
  assert.ok(list.includes(`500, caught TypeError: ${NO_ITEMS}  at src/orders.js:4\n`), list);
  for (const n of [2, 3]) {
    assert.deepEqual((await project.json(['list'])).json[n - 1].cause, cause);
    assert.deepEqual((await project.json(['show', `${n}`])).json.cause, cause);
    const { json } = await project.json(['replay', `${n}`]);
    assert.deepEqual([json.cause, json.failure], [cause, 'remains']);
    const shown = await printed(['show', `${n}`]);
    assert.ok(
      shown.includes(`\n\nCause\n  TypeError: ${NO_ITEMS}\n  at src/orders.js:4\n    4 | return order.items`),
      shown,
    );
    assert.match(
      await printed(['replay', `${n}`]),
      /same\n {2}The failure remains: TypeError.*\n +at .*src\/orders\.js:4/,
    );
  }
});

test('no stack has a column of rewritten code or a path of the recording machine', async () => {
  for (const args of ['show 2', 'show 3', 'show 2 --json', 'show 4 --json', 'replay 3', 'replay 4', 'list']) {
    const text = await printed(args.split(' '));
    assert.match(text, /(orders|app)\.js:\d+/);
    assert.doesNotMatch(text, /\.js:\d+:\d+/, args);
    assert.ok(!text.includes(project.root), args);
  }
  assert.ok(!(await printed(['replay', '--all', '--json'])).includes(project.root));
});

test('a stack that the replayed code prints has none either', async () => {
  const own = await shopAfter(['/orders/7']);
  own.edit('app.js', 'res.status(500)', 'console.error(error.stack);\n    res.status(500)');
  assert.match((await own.cli(['replay', '1'])).stderr, /^ +at total \(src\/orders\.js:4\)$/m);
});

test('a cause in a package, and a failure with no own code, point to include', async () => {
  for (const args of [['list'], ['show', '4'], ['replay', '4']]) {
    assert.match(await printed(args), /add "include": \["money"\] to the rule file/);
  }
  for (const args of [
    ['list', '--method', 'GET /down'],
    ['show', '5'],
    ['replay', '5'],
  ]) {
    assert.match(await printed(args), /before any own code ran.*"include"/);
  }
  assert.doesNotMatch(await printed(['list', '--method', 'GET /orders/*']), /include/);
});

test('in a terminal, a cause has a line of its own, and keeps its place when it is cut', async () => {
  project.write({ 'narrow.cjs': 'process.stdout.columns = 70;' });
  const lines = await printed(['list', '--route', '/invoices/*'], { env: { NODE_OPTIONS: '--require ./narrow.cjs' } });
  assert.match(lines, /^3 .* 500, threw\n {3}TypeError: Cannot read .*… {2}at src\/orders\.js:4\n$/m);
});

test('filters combine, and keep the numbers of the whole list', async () => {
  assert.deepEqual(await numbers('--failed'), [2, 3, 4, 5]);
  assert.deepEqual(await numbers('--method', 'GET /orders/*'), [1, 2, 6]);
  assert.deepEqual(await numbers('--method', '*orders*', '--failed', '--since', '2h'), [2]);
  for (const trace of [TRACE, TRACE.slice(0, 8).toUpperCase(), `00-${TRACE}-00f067aa0ba902b7-01`]) {
    assert.deepEqual(await numbers('--trace', trace), [2]);
  }
  assert.equal((await project.json(['list'])).json[1].traceId, TRACE);
  assert.deepEqual(await numbers('--since', '2999-01-01'), []);
  assert.equal(
    await printed(['list', '--trace', '0']),
    'No recording fits these flags. Without them, `list` shows 6 recordings.\n',
  );
});

test('a bad value of a filter is named', async () => {
  for (const [flag, value] of [
    ['--since', 'lately'],
    ['--trace', 'xyz'],
    ['--method', ' '],
  ]) {
    const { exit, stderr } = await project.cli(['list', flag, value]);
    assert.match(stderr, new RegExp(`^seam-agent: ${flag} takes `));
    assert.equal(exit, 2);
  }
});

test("the REPL's errors are those of --failed", async () => {
  const { stdout } = await project.cli(['replay'], { input: 'errors\nshow last\n' });
  assert.ok(stdout.includes(await printed(['list', '--failed'])));
  assert.match(stdout, /^#5 GET \/down/m);
});

test('last is the newest failure, or with none the newest, even beside a folder of that name', async () => {
  project.write({ 'last/notes.txt': '' });
  assert.equal((await project.json(['show', 'last'])).json.index, 5);
  assert.equal((await project.json(['replay', '.seam', 'last'])).json.index, 5);
  assert.match(await printed(['delete', '--id', 'last', '--dry-run']), /^5 .*\/down/m);
  assert.match((await project.cli(['replay', 'last', '--all'])).stderr, /a recording or --all, not both/);
  const good = await shopAfter(['/orders/1', '/orders/1']);
  assert.equal((await good.json(['show', 'last'])).json.index, 2);
});
