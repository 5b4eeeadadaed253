// Makes a checkout ready to run: installs its packages if it has none, and builds it.
// Each argument names another folder whose packages are needed.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const checkout = path.resolve(import.meta.dirname, '..');
const INSTALL = 'npm ci --include=dev --no-audit --no-fund';
// npm writes this file last, so an install that was interrupted is done again.
const isInstalled = (folder) => fs.existsSync(path.resolve(checkout, folder, 'node_modules/.package-lock.json'));

function run(command, folder) {
  // A shell is needed because npm is a batch file on Windows.
  const { status } = spawnSync(command, { cwd: path.resolve(checkout, folder), shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

// `npm ci` builds too, through the prepare script.
run(isInstalled('.') ? 'npm run --silent build' : INSTALL, '.');
for (const folder of process.argv.slice(2)) if (!isInstalled(folder)) run(`${INSTALL} --ignore-scripts`, folder);
