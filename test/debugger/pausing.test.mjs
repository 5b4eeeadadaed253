import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { recorded } from '../process/recorded.mjs';
import { RunningCommand } from '../process/running.mjs';
import { Project } from '../support/project.mjs';
import { Client } from './client.mjs';

const source = `const path = require('node:path');
const rate = 3;
function scale(amount) {
  return amount * rate;
}
async function total(name, amount) {
  const base = path.basename(name);
  const scaled = scale(amount);
  console.log(base);
  await null;
  return base + scaled;
}`;
const calls = [
  ['a/b', 2],
  ['c/d', 5],
];
const options = { timeout: 120_000 };
const project = await recorded(source, 'total', calls);
const url = pathToFileURL(project.path('src/lib.js')).href;

async function attached(t, args, where = project) {
  const command = new RunningCommand(t, where, ['replay', ...args]);
  return { command, client: await Client.attach(await command.debuggerUrl()) };
}

test("--inspect-brk pauses once, at the first statement in the user's file, with its values", options, async (t) => {
  const { command, client } = await attached(t, ['--inspect-brk=0', '2', '--json']);
  const pause = await client.run();
  assert.deepEqual([pause.url, pause.line, pause.functionName, pause.hitBreakpoints], [url, 7, 'total', []]);
  assert.deepEqual(await pause.evaluate('[name, amount]'), ['c/d', 5]);
  assert.equal(await (await client.go('stepOver')).evaluate('base'), 'd');
  assert.equal(await client.go('resume'), undefined);
  assert.equal(await command.exit, 0);
  assert.equal(JSON.parse(command.stdout).value, 'd15');
});

test('a method that uses a static field of its class replays the same under a debugger', options, async (t) => {
  const counting = 'class S { static n = 0; next() { return ++S.n; } }\nfunction count() { return new S().next(); }';
  const { command, client } = await attached(t, ['1', '--inspect-brk=0'], await recorded(counting, 'count', [[]]));
  await client.run();
  assert.equal(await client.go('resume'), undefined);
  assert.equal(await command.exit, 0, command.stdout);
});

test('a recursive function pauses at its first call only, in a file with an awkward name', options, async (t) => {
  const recursive = 'function sum(n) {\n  return n && n + sum(n - 1);\n}';
  const other = await recorded(recursive, 'sum', [[3]], 'my café ~1/a+b.js');
  const { command, client } = await attached(t, ['1', '--inspect-brk=127.0.0.1:0'], other);
  assert.equal(await (await client.run()).evaluate('n'), 3);
  assert.equal(await client.go('resume'), undefined);
  assert.equal(await command.exit, 0);
});

test('a function that begins with a declaration pauses at its own first statement', options, async (t) => {
  const declaring = 'function outer(n) {\n  function inner() {\n    return n;\n  }\n  return inner();\n}';
  const { client } = await attached(t, ['1', '--inspect-brk=0'], await recorded(declaring, 'outer', [[1]]));
  const { functionName, line } = await client.run();
  assert.deepEqual([functionName, line], ['outer', 5]);
});

for (const patterns of [undefined, [], ['/some-other-folder/']]) {
  test(
    `stepping in stays in the user's file, with the blackbox patterns ${JSON.stringify(patterns)}`,
    options,
    async (t) => {
      const { command, client } = await attached(t, ['1', '--inspect-brk=0']);
      if (patterns) await client.send('Debugger.setBlackboxPatterns', { patterns });
      const lines = new Set();
      for (let pause = await client.run(); pause; pause = await client.go('stepInto')) {
        assert.equal(pause.url, url);
        if (pause.line === 4) assert.equal(await pause.evaluate('rate'), 3);
        lines.add(pause.line);
      }
      assert.deepEqual([...lines], [7, 8, 4, 9, 10, 11]);
      assert.equal(await command.exit, 0);
    },
  );
}

for (const how of ['stepOver', 'stepOut']) {
  test(`${how} runs off the end of the function without a stop elsewhere`, options, async (t) => {
    const { command, client } = await attached(t, ['1', '--inspect-brk=0']);
    for (let pause = await client.run(); pause; pause = await client.go(how)) assert.equal(pause.url, url);
    assert.equal(await command.exit, 0);
  });
}

test("--inspect pauses at the user's breakpoints only, and a pause is no timeout", options, async (t) => {
  const { command, client } = await attached(t, ['1', '--inspect=0', '--timeout', '1']);
  await client.send('Debugger.setBreakpointByUrl', { url, lineNumber: 3 });
  assert.equal((await client.run()).line, 4);
  assert.equal(await client.go('resume'), undefined);
  assert.equal(await command.exit, 0);
});

test('a breakpoint on the first statement makes one pause with that of --inspect-brk', options, async (t) => {
  const { client } = await attached(t, ['1', '--inspect-brk=0']);
  const { breakpointId } = await client.send('Debugger.setBreakpointByUrl', { url, lineNumber: 6, columnNumber: 2 });
  assert.deepEqual((await client.run()).hitBreakpoints, [breakpointId]);
  assert.equal(await client.go('resume'), undefined);
});

test('the replay ends when the client leaves it paused', options, async (t) => {
  const { command, client } = await attached(t, ['1', '--inspect-brk=0']);
  await client.run();
  client.detach();
  assert.equal(await command.exit, 0);
});

test('in the REPL, breakpoints hold for -rs N run twice, and debug N pauses at the start', options, async (t) => {
  const { command, client } = await attached(t, ['--inspect=0']);
  await client.send('Debugger.setBreakpointByUrl', { url, lineNumber: 10 });
  await client.send('Runtime.runIfWaitingForDebugger');
  for (const line of ['-rs 1', '-rs 1', 'debug 2', 'quit']) command.type(line);
  const stops = [];
  for (let pause = await client.pause(); pause; pause = await client.go('resume')) {
    stops.push([pause.line, await pause.evaluate('amount')]);
  }
  assert.deepEqual(stops, [
    [11, 2],
    [11, 2],
    [7, 5],
    [11, 5],
  ]);
  assert.equal(await command.exit, 0);
});

test('a step off the end of one replay does not pause the next', options, async (t) => {
  const { command, client } = await attached(t, ['--inspect=0']);
  for (const line of ['debug 1', '-rs 2', 'quit']) command.type(line);
  for (let pause = await client.run(); pause; pause = await client.go('stepInto')) {
    assert.equal(await pause.evaluate('amount'), 2);
  }
  assert.match(command.stdout, /returned 'b6'.*returned 'd15'/s);
});

test('a replay under the debugger runs the source as it is now', options, async (t) => {
  const other = await recorded('function next(n) {\n  return n + 1;\n}', 'next', [[1]]);
  const command = new RunningCommand(t, other, ['replay', '--inspect=0']);
  command.type('-rs 1');
  await command.until('stdout', /returned 2/);
  other.edit('src/lib.js', 'n + 1', 'n + 7');
  command.type('-rs 1');
  command.type('quit');
  await command.exit;
  assert.match(command.stdout, /returned 8/);
});

test('a request pauses in its first own middleware, and goes on to the handler', options, async (t) => {
  const app = new Project({
    'app.js': `const app = require('express')();
      app.use((req, res, next) => {
        req.user = req.get('x-user');
        next();
      });
      app.get('/hello', (req, res) => {
        debugger;
        res.send(req.user);
      });
      const server = app.listen(0, '127.0.0.1', async () => {
        await fetch(\`http://127.0.0.1:\${server.address().port}/hello\`, { headers: { 'x-user': 'ada' } });
        server.close();
      });`,
    'seam.config.json': { rules: [{ route: 'GET /hello' }] },
  });
  await app.record(['app.js']);
  const { command, client } = await attached(t, ['1', '--inspect-brk=0'], app);
  const pause = await client.run();
  assert.deepEqual([pause.line, await pause.evaluate('req.url')], [3, '/hello']);
  assert.equal(await (await client.go('resume')).evaluate('req.user'), 'ada');
  assert.equal(await client.go('resume'), undefined);
  assert.equal(await command.exit, 0, command.stdout);
});
