import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { recorded } from '../process/recorded.mjs';
import { RunningCommand } from '../process/running.mjs';
import { cleanEnv, Project } from '../support/project.mjs';
import { recordedService } from './service.mjs';

const options = { timeout: 180_000 };

/** Gives the command, and a function that types a line into `node inspect` and waits for what it should print. */
async function inspected(t, project) {
  const command = new RunningCommand(t, project, ['replay', '1', '--inspect-brk=0']);
  const { host } = new URL(await command.debuggerUrl());
  const client = spawn(process.execPath, ['inspect', host], { cwd: project.root, env: cleanEnv });
  t.after(() => client.kill('SIGKILL'));
  let printed = '';
  client.stdout.setEncoding('utf8').on('data', (text) => {
    printed += text;
  });
  async function type(line, pattern) {
    if (line) client.stdin.write(`${line}\n`);
    while (!pattern?.test(printed) && pattern) {
      await once(client.stdout, 'data', { signal: AbortSignal.timeout(60_000) }).catch(() =>
        assert.fail(`${line} did not print ${pattern}:\n${printed}`),
      );
    }
    printed = '';
  }
  return { command, type };
}

test('node inspect lists and breaks at the lines of a file that was edited', options, async (t) => {
  const source = `const rate = 3;
function scale(amount) {
  return amount * rate;
}
function total(amount) {
  const scaled = scale(amount);
  return scaled + 1;
}`;
  const project = await recorded(source, 'total', [[2]], 'src/index.js');
  project.edit('src/index.js', 'const rate', 'function add(a, b) {\n  return a + b;\n}\nconst rate');
  project.edit('src/index.js', 'scaled + 1', 'add(scaled, 1)');
  const { command, type } = await inspected(t, project);
  await type('', /break in src.index\.js:9\n.*> 9 {3}const scaled = scale\(amount\);/s);
  await type('list(8)', / 1 function add\(a, b\) \{\n.* 4 const rate = 3;\n.*> 9 {3}const scaled/s);
  await type('sb(6)', /> 6 {3}return amount \* rate;/);
  // This function is new, and is compiled only when it is called.
  await type("sb('index.js', 2)", /> 2 {3}return a \+ b;/);
  await type('c', /break in src.index\.js:6\n/);
  await type('bt', /#0 scale src.index\.js:6:\d+\n#1 total src.index\.js:9:\d+\n(?!#)/);
  await type('c', /break in src.index\.js:2\n/);
  await type('exec a + b', /\b7\n/);
  await type('c');
  assert.equal(await command.exit, 0, command.stdout);
});

test('node inspect shows the TypeScript that tsx compiled', options, async (t) => {
  const project = new Project({
    'seam.config.json': { rules: [{ method: 'app.ts::total' }] },
    'app.ts': `interface Line {
  price: number;
}
const priceOf = (line: Line): number => {
  return line.price;
};
function total(lines: Line[]): number {
  let sum: number = 0;
  for (const line of lines) sum += priceOf(line);
  return sum;
}
total([{ price: 4 }]);`,
  });
  await project.node(['--import', 'tsx', '--import', 'seam-agent', 'app.ts']);
  const { command, type } = await inspected(t, project);
  await type('', /break in app\.ts:8\n.*> 8 {3}let sum: number = 0;/s);
  await type('sb(10)', />10 {3}return sum;/);
  await type("sb('app.ts', 5)", /> 5 {3}return line\.price;/);
  await type('c', /break in app\.ts:5\n/);
  await type('c', /break in app\.ts:10\n/);
  await type('c');
  assert.equal(await command.exit, 0, command.stdout);
});

test("node inspect's exec, watch and repl leave the replay the same", options, async (t) => {
  const { command, type } = await inspected(t, await recordedService());
  await type('', /break in app\.js:22/);
  await type('exec req', /httpVersion: '1.1'.*<the rest of this IncomingMessage was not recorded>/s);
  await type("watch('req.user')\nsb(16)", />16 /);
  await type('n', /req\.user = .*req\.user was not recorded.*>23 /s);
  await type('c', /break in app\.js:16.*>16 /s);
  await type('exec res.ok', /true/);
  await type('repl', /Ctrl\+C/);
  await type('res.redirected', /redirected was not recorded/);
  await type('.exit');
  assert.equal(await command.exit, 0, command.stdout);
});
