// `seam-agent/testing`: replays a recording as a test. A runner may load this file in a sandbox of its own,
// so it only starts the process that does the work.
import { execFile } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export interface ReplayOptions {
  /** The behaviour that `seam-agent verify --accept` took in place of the recorded one. */
  accepted?: string;
  /** A JSON file that holds `accepted`, where that is long. It is named from the test's folder. */
  acceptedFile?: string;
}

/** Replays a dump, named from the test's folder, on today's source. It rejects with a report of any difference. */
export type Replay = (dump: string, options?: ReplayOptions) => Promise<void>;

/**
 * @param testFile `import.meta.url` or `__filename`
 * @param options `root` is the project's root, from the test's folder. By default it is the working directory.
 */
export function createReplay(testFile: string | URL, options: { root?: string } = {}): Replay {
  const name = String(testFile);
  const folder = path.dirname(name.startsWith('file:') ? fileURLToPath(name) : name);
  const root = options.root === undefined ? process.cwd() : path.resolve(folder, options.root);
  return (dump, { accepted, acceptedFile } = {}) => {
    // Made here, so that its stack shows the test.
    const failure = new Error('');
    const args = [path.join(__dirname, 'child.js'), root, path.resolve(folder, dump)];
    if (acceptedFile !== undefined) args.push(path.resolve(folder, acceptedFile));
    return new Promise((resolve, reject) => {
      const env = { ...process.env, SEAM_DISABLE: '1' };
      const child = execFile(process.execPath, args, { env, maxBuffer: Infinity }, (error, stdout, stderr) => {
        if (!error) return resolve();
        const frames = failure.stack?.replace(/^.*\n.*/, '');
        failure.message = (stdout || stderr || error.message).trimEnd();
        failure.stack = `Error: ${failure.message}${frames}`;
        reject(failure);
      });
      // It may be too long for a command line. A child that has ended early says why itself.
      child.stdin?.on('error', () => {}).end(accepted);
    });
  };
}
