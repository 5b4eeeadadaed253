import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { report } from './kit.cjs';

const execute = promisify(execFile);

async function evaluate(expression) {
  const script = `const value = ${expression}; if (value < 0) process.exit(3); console.log(value)`;
  try {
    const { stdout } = await execute(process.execPath, ['-e', script]);
    return Number(stdout);
  } catch (error) {
    return { exit: error.code, killed: error.killed };
  }
}

async function echoLines(lines) {
  const child = spawn(process.execPath, ['-e', 'process.stdin.pipe(process.stdout)']);
  const closed = once(child, 'close');
  child.stdin.end(lines.join('\n'));
  const numbered = [];
  for await (const line of createInterface({ input: child.stdout })) numbered.push(`${numbered.length + 1} ${line}`);
  const [status] = await closed;
  return { numbered, status };
}

function askThenCancel(question) {
  const script = "process.on('message', ({ n }) => process.send({ square: n * n }))";
  const controller = new AbortController();
  const options = { stdio: ['ignore', 'ignore', 'ignore', 'ipc'], signal: controller.signal };
  return new Promise((resolve) => {
    const seen = {};
    const child = spawn(process.execPath, ['-e', script], options);
    child.on('message', (answer) => {
      Object.assign(seen, answer);
      controller.abort();
    });
    child.on('error', ({ name }) => Object.assign(seen, { name }));
    child.on('exit', (_status, signal) => resolve({ ...seen, signal }));
    child.send({ n: question });
  });
}

function greeting(name) {
  const env = { ...process.env, WHO: name };
  return execFileSync(process.execPath, ['-p', '"hello " + process.env.WHO'], { env }).toString().trim();
}

await report('evaluate', ...['6 * 7', '1 - 2'].map((expression) => () => evaluate(expression)));
await report('echoLines', () => echoLines(['tea', 'jam']));
await report('askThenCancel', () => askThenCancel(9));
await report('greeting', () => greeting('depot'));
