// The steps that every sample's demo takes: start the service under the agent, stop it, and replay its failure.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';

const bin = path.resolve(import.meta.dirname, '../../dist/cli/main.js');

/** npm runs a script in the package's folder, and the user may be in another. */
function asTyped(file) {
  const relative = path.relative(process.env.INIT_CWD ?? process.cwd(), file);
  return /^[\w./\\:-]+$/.test(relative) ? relative : `'${relative.replaceAll("'", "'\\''")}'`;
}

export function step(text) {
  console.log(`\n== ${text}`);
}

export class Sample {
  #folder;
  #ruleFile;
  #options;

  constructor(folder) {
    this.#folder = folder;
    this.#ruleFile = path.join(folder, 'seam.config.json');
    this.#options = { cwd: folder, env: { ...process.env, SEAM_CONFIG: this.#ruleFile } };
  }

  /** Runs src/server.js under the agent for as long as `traffic(origin)` takes. Earlier dumps are deleted. */
  async record(traffic, env = {}) {
    step('Starting the service: node --import seam-agent src/server.js');
    fs.rmSync(path.join(this.#folder, '.seam'), { recursive: true, force: true });
    const service = spawn(process.execPath, ['--import', 'seam-agent', 'src/server.js'], {
      cwd: this.#folder,
      env: { ...this.#options.env, PORT: '0', ...env },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const ended = once(service, 'close');
    try {
      const [line] = await Promise.race([once(createInterface(service.stdout), 'line'), ended]);
      const origin = /http:\S+/.exec(line)?.[0];
      if (!origin) throw new Error('The service did not start.');
      console.log(line);
      return await traffic(origin);
    } finally {
      step('Stopping the service');
      service.kill('SIGTERM');
      await ended;
    }
  }

  /** Lists the dump, replays the first recording that threw, and prints the command that debugs it. */
  async replayFailure() {
    await this.#show('list');
    const recordings = JSON.parse(execFileSync(process.execPath, [bin, 'list', '--json'], this.#options));
    const failure = recordings.find(({ outcome }) => outcome === 'threw');
    if (!failure) throw new Error('The dump holds no failed call.');
    await this.#show('replay', String(failure.index));

    const command = `SEAM_CONFIG=${asTyped(this.#ruleFile)} node ${asTyped(bin)} replay ${failure.index}`;
    step('To debug it, run this and attach VS Code or chrome://inspect');
    console.log(`${command} --inspect-brk`);
    step('To replay it after a fix');
    console.log(command);
  }

  async #show(...args) {
    step(`seam-agent ${args.join(' ')}`);
    const [status] = await once(
      spawn(process.execPath, [bin, ...args], { ...this.#options, stdio: 'inherit' }),
      'close',
    );
    if (status !== 0) throw new Error(`seam-agent ${args[0]} exited with ${status}.`);
  }
}

/** A demo's failure is a message for its user, and needs no stack. */
export async function runDemo(demo) {
  try {
    await demo();
  } catch (error) {
    console.error(`\n${error.message}`);
    process.exitCode = 1;
  }
}

export async function post(url, body) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(30_000),
  });
  return { status: response.status, body: await response.json() };
}
