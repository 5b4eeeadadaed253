import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { bin, cleanEnv } from '../support/project.mjs';

/** The seam-agent command while it runs. It is killed when the test ends. */
export class RunningCommand {
  stdout = '';
  stderr = '';

  constructor(t, project, args, env = {}) {
    this.child = spawn(process.execPath, [bin, ...args], { cwd: project.root, env: { ...cleanEnv, ...env } });
    this.exit = once(this.child, 'close').then(([status, signal]) => signal ?? status);
    t.after(() => this.child.kill('SIGKILL'));
    for (const name of ['stdout', 'stderr']) {
      this.child[name].setEncoding('utf8').on('data', (text) => {
        this[name] += text;
      });
    }
  }

  type(line) {
    this.child.stdin.write(`${line}\n`);
  }

  /** Waits until all that the stream has given matches, and gives the match. */
  async until(name, pattern) {
    for (let hasEnded = false; !pattern.test(this[name]); ) {
      if (hasEnded) throw new Error(`The command ended without ${pattern}:\n${this.stdout}${this.stderr}`);
      hasEnded = await Promise.race([once(this.child[name], 'data').then(() => false), this.exit.then(() => true)]);
    }
    return pattern.exec(this[name]);
  }

  async debuggerUrl() {
    return (await this.until('stderr', /^Debugger listening on (ws:\S+)\n/m))[1];
  }
}
