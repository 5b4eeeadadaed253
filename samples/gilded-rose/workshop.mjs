// A copy of the sample to work in, so that the legacy code stays as it is for the next run.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const bin = path.resolve(import.meta.dirname, '../../dist/cli/main.js');
export const SOURCE = 'src/gilded-rose.js';

export class Workshop {
  /** Empties `work/<name>`, and puts the legacy code there. */
  constructor(name) {
    this.folder = path.join(import.meta.dirname, 'work', name);
    fs.rmSync(this.folder, { recursive: true, force: true });
    fs.mkdirSync(path.join(this.folder, 'src'), { recursive: true });
    fs.writeFileSync(path.join(this.folder, 'package.json'), '{ "private": true }\n');
    this.copy('inn.js');
    this.copy(SOURCE);
  }

  copy(from, to = from) {
    fs.copyFileSync(path.join(import.meta.dirname, from), path.join(this.folder, to));
  }

  node(args, { expected = 0, stdio = 'inherit' } = {}) {
    // Under a test runner, this would make the nested one report to that.
    const { NODE_TEST_CONTEXT, ...env } = process.env;
    const { status } = spawnSync(process.execPath, args, { cwd: this.folder, env, stdio });
    if (status !== expected) throw new Error(`node ${args.join(' ')} ended with ${status}, and not with ${expected}.`);
  }

  seamAgent(args, options) {
    this.node([bin, ...args], options);
  }

  /** From the folder. */
  get tests() {
    const names = fs.readdirSync(path.join(this.folder, 'test/generated'));
    return names.filter((name) => name.endsWith('.test.js')).map((name) => `test/generated/${name}`);
  }
}
