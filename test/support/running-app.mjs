// An app that keeps running under the agent, and evaluates each line that a test sends it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { cleanEnv, Project } from './project.mjs';

// Each call throws its number, which is how `list` tells the recordings apart.
const FUNCTIONS = `
  function one(n) { throw new Error(n); }
  function two(n) { throw new Error(n); }
  module.exports = { one, two };
`;

// It is kept out of own code, where its `eval` would stand in the rewriter's way.
const DRIVER = `
  const { one, two } = require('../app.cjs');
  const call = (fn, ...all) => { for (const n of all) try { fn(n); } catch {} };
  const { Worker, isMainThread, parentPort } = require('node:worker_threads');
  let worker;
  const inWorker = (code) => new Promise((resolve) => {
    (worker ??= new Worker(__filename)).once('message', resolve).postMessage(code);
  });
  if (!isMainThread) parentPort.on('message', (code) => parentPort.postMessage(eval(code)));
  else require('node:readline').createInterface(process.stdin)
    .on('line', async (code) => console.log(JSON.stringify((await eval(code)) ?? null)))
    .on('close', () => worker && process.exit());
`;

export function projectWithApp(files) {
  return new Project({ 'app.cjs': FUNCTIONS, 'node_modules/driver.cjs': DRIVER, ...files });
}

export async function until(condition) {
  for (let tries = 0; tries < 3000; tries++) {
    if (await condition()) return;
    await setTimeout(20);
  }
  throw new Error(`this never came true: ${condition}`);
}

export async function recordedIn(project, ...path) {
  const { json } = await project.json(['list', ...path]);
  return json.map(({ method, error }) => `${method.split('::')[1]} ${error?.message}`);
}

export class RunningApp {
  stderr = '';

  constructor(t, project, env) {
    this.project = project;
    this.env = { ...cleanEnv, SEAM_STATUS_DIR: project.path('run'), ...env };
    const args = ['--require', 'seam-agent', 'node_modules/driver.cjs'];
    this.child = spawn(process.execPath, args, { cwd: project.root, env: this.env });
    this.closed = once(this.child, 'close');
    this.lines = createInterface(this.child.stdout)[Symbol.asyncIterator]();
    this.child.stderr.on('data', (chunk) => {
      this.stderr += chunk;
    });
    t.after(() => this.child.kill('SIGKILL'));
  }

  async run(code) {
    this.child.stdin.write(`${code}\n`);
    const { value, done } = await this.lines.next();
    if (done) throw new Error(`the app ended:\n${this.stderr}`);
    return JSON.parse(value);
  }

  /** Does something to the rule file, and gives what the agent logs once `expected` is among it. */
  async after(change, expected = /reloaded/) {
    await this.run('0');
    const { length } = this.stderr;
    if (typeof change === 'function') change();
    else this.project.write({ 'seam.config.json': change });
    await until(() => expected.test(this.stderr.slice(length)));
    return this.stderr.slice(length);
  }

  /** The agents' mailboxes. */
  mailboxes() {
    const folder = this.project.path('run');
    return fs.existsSync(folder)
      ? fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('agent.json'))
      : [];
  }

  async command(...args) {
    await until(() => this.mailboxes().length > 0);
    return this.project.json(args, { env: this.env });
  }

  /** Closes its input, after which it has no more work. Gives the exit status or the signal. */
  async end() {
    this.child.stdin.end();
    const [status, signal] = await this.closed;
    return signal ?? status;
  }
}
