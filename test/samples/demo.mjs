// A sample in a copy of the checkout, and what its README tells a user to do with it.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { Client } from '../debugger/client.mjs';
import { firstBlock } from '../support/markdown.mjs';
import { shell, succeed, userEnv } from '../support/shell.mjs';

export class Demo {
  constructor(root, sample) {
    this.root = root;
    this.folder = path.join(root, 'samples', sample);
    this.readme = path.join(this.folder, 'README.md');
    [this.command] = firstBlock(this.readme, 'sh');
  }

  async run(env) {
    this.stdout = (await succeed(this.command, this.root, env)).stdout;
    [this.debugCommand, this.replayCommand] = this.stdout.match(/^SEAM_CONFIG=.*/gm);
  }

  /** Runs the printed command, and gives its first pause and the client that is attached to it. */
  async debug(t) {
    const options = { cwd: this.root, env: userEnv, shell: true, detached: true, stdio: ['ignore', 'ignore', 'pipe'] };
    const child = spawn(this.debugCommand, options);
    const exit = once(child, 'exit').then(([status]) => status);
    t.after(() => child.exitCode === null && process.kill(-child.pid, 'SIGKILL'));
    const [line] = await Promise.race([once(createInterface(child.stderr), 'line'), exit.then(() => [''])]);
    assert.match(line, /^Debugger listening on ws:/);
    const client = await Client.attach(line.split(' ').at(-1));
    return { client, pause: await client.run(), exit };
  }

  /** Makes the README's fix, and asserts that the printed command then gives the README's report. */
  async assertFixReplaysAsShown(file, env) {
    const [from, to] = firstBlock(this.readme, 'diff').map((line) => line.slice(1));
    const source = fs.readFileSync(path.join(this.folder, file), 'utf8');
    assert.ok(source.includes(from), `${file} lacks the line that the README changes`);
    fs.writeFileSync(
      path.join(this.folder, file),
      source.replace(from, () => to),
    );

    const { stdout, exit } = await shell(this.replayCommand, this.root, env);
    const shown = firstBlock(this.readme, 'text');
    const unnumbered = (lines) => lines.map((line) => line.replace(/^#\d+/, '#'));
    assert.deepEqual(unnumbered(stdout.split('\n').slice(0, shown.length)), unnumbered(shown));
    assert.equal(exit, 1);
  }
}
