// Runs a command line as a user types it.
import { exec } from 'node:child_process';
import path from 'node:path';

// What `npm test` and the test runner add would tie a nested npm or Node to this checkout.
const ADDED = /^(npm_(package_|lifecycle_|config_local_prefix)|INIT_CWD|NODE_TEST_CONTEXT|SEAM_)/;
const userPath = process.env.PATH.split(path.delimiter).filter((folder) => !folder.includes('node_modules/.bin'));

export const userEnv = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !ADDED.test(name))),
  PATH: [path.dirname(process.execPath), ...userPath].join(path.delimiter),
  NO_COLOR: '1',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
  npm_config_update_notifier: 'false',
  // Otherwise npx would download a command that is not installed.
  npm_config_yes: 'false',
};

/** Gives `{ stdout, output, exit }`, where `output` is both streams and `exit` is the status or the signal. */
export function shell(command, cwd, env = {}) {
  const options = { cwd, env: { ...userEnv, ...env }, timeout: 600_000, killSignal: 'SIGKILL' };
  return new Promise((resolve) => {
    const child = exec(command, options, (_, stdout, stderr) =>
      resolve({ stdout, output: stdout + stderr, exit: child.signalCode ?? child.exitCode }),
    );
    child.stdin.end();
  });
}

/** The same, for a command that must succeed. */
export async function succeed(command, cwd, env) {
  const result = await shell(command, cwd, env);
  if (result.exit !== 0) throw new Error(`${command} ended with ${result.exit}:\n${result.output}`);
  return result;
}
