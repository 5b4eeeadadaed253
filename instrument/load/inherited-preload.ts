import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Worker, WorkerOptions } from 'node:worker_threads';

// Children inherit `--import seam-agent` and resolve it from their own working directory, which is fatal where the
// package is not installed. So they are given our path instead.

const PRELOAD = path.join(__dirname, '../../agent/preload.js');
const IN_NODE_OPTIONS = /(?<=^| )(--import|--require|-r)(=| +)(?:seam-agent|"seam-agent")(?= |$)/g;

function preloadFor(flag: string): string {
  return flag === '--import' ? pathToFileURL(PRELOAD).href : PRELOAD;
}

function pinExecArgv(): boolean {
  const pinned = process.execArgv.map((word, index, words) => {
    const flag = word === 'seam-agent' ? words[index - 1] : /^(--\w+)=seam-agent$/.exec(word)?.[1];
    if (flag !== '--import' && flag !== '--require' && flag !== '-r') return word;
    return word.slice(0, -'seam-agent'.length) + preloadFor(flag);
  });
  const changed = pinned.some((word, index) => word !== process.execArgv[index]);
  process.execArgv.splice(0, pinned.length, ...pinned);
  return changed;
}

function pinNodeOptions(): boolean {
  const before = process.env.NODE_OPTIONS;
  const after = before?.replace(IN_NODE_OPTIONS, (_, flag, gap) => {
    const value = preloadFor(flag);
    return flag + gap + (value.includes(' ') ? `"${value.replaceAll('\\', '\\\\')}"` : value);
  });
  if (after !== before) process.env.NODE_OPTIONS = after;
  return after !== before;
}

function isInstalledAbove(folder: string): boolean {
  if (fs.existsSync(path.join(folder, 'node_modules/seam-agent'))) return true;
  return path.dirname(folder) !== folder && isInstalledAbove(path.dirname(folder));
}

/** A worker inherits the flags as Node first parsed them, so after a `chdir` it must be given the pinned ones. */
function pinWorkers(): void {
  const threads = require('node:worker_threads') as { Worker: typeof Worker };
  const start = process.cwd();
  const pinning = new Proxy(threads.Worker, {
    construct(target, [file, options]: [string, WorkerOptions | undefined], newTarget) {
      const make = (more?: WorkerOptions): Worker =>
        Reflect.construct(target, [file, more ? { ...options, ...more } : options], newTarget);
      if (options?.execArgv || process.cwd() === start || isInstalledAbove(process.cwd())) return make();
      try {
        return make({ execArgv: process.execArgv });
      } catch (error) {
        const { code, message } = error as NodeJS.ErrnoException;
        if (code !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error;
        // Flags that hold for the whole process may be inherited, but not given. The message lists them.
        const refused = message.split(/[:,] /);
        return make({ execArgv: process.execArgv.filter((word) => !refused.includes(word)) });
      }
    },
  });
  threads.Worker.prototype.constructor = pinning;
  threads.Worker = pinning;
}

export function pinInheritedPreload(): void {
  if ([pinExecArgv(), pinNodeOptions()].includes(true)) pinWorkers();
}
