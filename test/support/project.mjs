// A user's project in a temporary folder, with seam-agent installed, and the commands that a user runs in it.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const checkout = path.resolve(import.meta.dirname, '../..');
export const bin = path.join(checkout, 'dist/cli/main.js');

// Projects sit in one folder whose node_modules holds seam-agent and, by links, the checkout's packages.
const base = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'seam-test-')));
fs.mkdirSync(path.join(base, 'node_modules'));
fs.symlinkSync(checkout, path.join(base, 'node_modules/seam-agent'), 'junction');

/** Lets the projects import a folder's packages, but for those that they have already. */
export function linkPackages(folder) {
  for (const name of fs.readdirSync(path.join(folder, 'node_modules'))) {
    const link = path.join(base, 'node_modules', name);
    if (name.startsWith('.') || fs.existsSync(link)) continue;
    fs.symlinkSync(path.join(folder, 'node_modules', name), link, 'junction');
  }
}

linkPackages(checkout);
process.on('exit', () => fs.rmSync(base, { recursive: true, force: true }));

export const cleanEnv = { PATH: process.env.PATH, HOME: base, NO_COLOR: '1' };

export class Project {
  /** `files` maps paths to contents; an object is written as JSON. */
  constructor(files = {}) {
    this.root = fs.mkdtempSync(path.join(base, 'project-'));
    this.write({ 'package.json': { private: true }, ...files });
  }

  path(name) {
    return path.join(this.root, name);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      const raw = typeof content === 'string' || content instanceof Uint8Array;
      fs.writeFileSync(this.path(name), raw ? content : JSON.stringify(content));
    }
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  edit(name, from, to) {
    const text = this.read(name);
    if (!text.includes(from)) throw new Error(`${name} does not contain ${from}`);
    this.write({ [name]: text.replace(from, () => to) });
  }

  /** Runs Node. Gives `{ stdout, stderr, exit }`, where `exit` is the status or the signal. */
  node(args, { env, input = '', cwd = this.root } = {}) {
    const options = { cwd, env: { ...cleanEnv, ...env }, timeout: 120_000, killSignal: 'SIGKILL', maxBuffer: 1 << 28 };
    return new Promise((resolve) => {
      const child = execFile(process.execPath, args, options, (_, stdout, stderr) =>
        resolve({ stdout, stderr, exit: child.signalCode ?? child.exitCode }),
      );
      child.stdin.on('error', () => {}).end(input);
    });
  }

  /** Runs Node with the agent. */
  record(args, { preload = '--import', ...options } = {}) {
    return this.node([preload, 'seam-agent', ...args], options);
  }

  /** Runs the seam-agent command. */
  cli(args, options) {
    return this.node([bin, ...args], options);
  }

  /** Runs the seam-agent command with --json, and adds the parsed `json` to the result. */
  async json(args, options) {
    const result = await this.cli([...args, '--json'], options);
    try {
      return { ...result, json: JSON.parse(result.stdout) };
    } catch {
      throw new Error(`${args.join(' ')} gave no JSON (exit ${result.exit}):\n${result.stdout}${result.stderr}`);
    }
  }
}
